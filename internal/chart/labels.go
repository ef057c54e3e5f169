package chart

import (
	"cmp"
	"slices"
)

// drawLabels names series in the right margin, each as near to the end of its line as the others allow.
func (l *layout) drawLabels(c canvas) {
	type label struct {
		Series
		y float64
	}
	var labels []label
	for _, s := range l.Series {
		if line := l.pixels(slices.Concat(s.Lines...)); s.Label != "" && len(line) > 0 {
			labels = append(labels, label{s, line[len(line)-1].Y})
		}
	}
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(a.y, b.y) })
	wanted := make([]float64, len(labels))
	for i, label := range labels {
		wanted[i] = label.y
	}
	for i, y := range spread(wanted, lineHeight, l.top+lineHeight/2, l.bottom-lineHeight/2) {
		s, tip := labels[i], l.right+leaderLength-3
		c.stroke([][]Point{{{l.right + 1.5, s.y}, {l.right + 4, s.y}, {tip - 4, y}, {tip, y}}}, Pen{Color: s.Color, Width: 1}, "")
		c.write(text{Point: Point{l.right + leaderLength, y + centred}, content: fit(s.Label, labelSize, nameRoom), size: labelSize, color: Ink})
	}
}

// spread moves increasing positions as little as it can, in least squares, to
// be gap apart and between low and high. Less i*gap, position i need only not
// decrease, so this is isotonic regression, by pooling adjacent violators.
func spread(wanted []float64, gap, low, high float64) (positions []float64) {
	type pool struct{ mean, size float64 }
	var pools []pool
	for i, position := range wanted {
		p := pool{position - float64(i)*gap, 1}
		for len(pools) > 0 && pools[len(pools)-1].mean > p.mean {
			last := pools[len(pools)-1]
			p = pool{(p.mean*p.size + last.mean*last.size) / (p.size + last.size), p.size + last.size}
			pools = pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		first := max(low, min(p.mean, high-float64(len(wanted)-1)*gap))
		for range int(p.size) {
			positions = append(positions, first+float64(len(positions))*gap)
		}
	}
	return positions
}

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
