package chart

const (
	swatchLength = 24
	legendRow    = 16
	legendGap    = 14
)

// A legend is a grid of keys, centred below a chart.
type legend struct {
	keys   []key
	widths []float64 // of its columns
	origin Point
}

type key struct {
	Pen
	name      string
	line, dot bool
}

func newLegend(c *Chart) (g legend) {
	add := func(k key) {
		if k.name = fit(k.name, labelSize, Width/2+nameRoom); k.name != "" {
			g.keys = append(g.keys, k)
		}
	}
	for _, s := range c.Series {
		add(key{s.Pen, s.Legend, s.Lines != nil, s.Dots != nil})
	}
	for _, r := range c.Rules {
		add(key{r.Pen, r.Legend, true, false})
	}
	for columns := len(g.keys); columns > 0; columns-- {
		g.widths = make([]float64, columns)
		for i, k := range g.keys {
			g.widths[i%columns] = max(g.widths[i%columns], swatchLength+5+textWidth(k.name, labelSize)+legendGap)
		}
		if g.width() <= Width-2*edge {
			break
		}
	}
	return g
}

func (g legend) width() float64 {
	width := float64(-legendGap)
	for _, w := range g.widths {
		width += w
	}
	return width
}

func (g legend) height() float64 {
	if len(g.keys) == 0 {
		return 0
	}
	return float64((len(g.keys)+len(g.widths)-1)/len(g.widths)*legendRow + edge/2)
}

func (g legend) draw(c canvas) {
	var x float64
	for i, k := range g.keys {
		column, y := i%len(g.widths), g.origin.Y+(float64(i/len(g.widths))+0.5)*legendRow
		if column == 0 {
			x = g.origin.X + (Width-g.width())/2
		}
		if k.Fade = 0; k.line {
			c.stroke([][]Point{{{x, y}, {x + swatchLength, y}}}, k.Pen, "")
		} else if k.dot {
			k.Radius = max(k.Radius, 3)
			c.dots([]Point{{x + swatchLength - k.Radius, y}}, k.Pen)
		}
		c.write(text{Point: Point{x + swatchLength + 5, y + centred}, content: k.name, size: labelSize, color: Ink})
		x += g.widths[column]
	}
}
