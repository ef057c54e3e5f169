package chart

import (
	"math"
	"slices"
)

var framePen = Pen{Color: 0x4d4d4d, Width: 0.8}

// centred is the distance from the middle of a label down to its baseline.
const centred = 0.35 * labelSize

func (l *layout) drawGrid(c canvas) {
	if l.Cells != nil || l.Bare {
		return
	}
	var lines [][]Point
	for _, tick := range l.y.ticks() {
		lines = append(lines, l.level(tick.At))
	}
	c.stroke(lines, Pen{Color: gridGrey, Width: 0.7}, "")
}

func (l *layout) level(y float64) []Point {
	return []Point{{l.left, l.y.pixel(y)}, {l.right, l.y.pixel(y)}}
}

// drawFrame draws the box and its ticks.
func (l *layout) drawFrame(c canvas) {
	if l.Bare {
		return
	}
	seam := []Point{{(l.left + l.right) / 2, l.top}}
	box := rectangle(l.left, l.top, l.right, l.bottom)
	lines := [][]Point{slices.Concat(seam, box[1:], box[:1], seam)}
	for _, at := range l.x.minorTicks() {
		lines = append(lines, []Point{{l.x.pixel(at), l.bottom}, {l.x.pixel(at), l.bottom + tickLength/2}})
	}
	for _, tick := range l.y.ticks() {
		y := l.y.pixel(tick.At)
		lines = append(lines, []Point{{l.left, y}, {l.left - tickLength, y}})
		tick.fitted(nameRoom).draw(c, Point{l.left - tickLength - 3, y + centred}, end)
	}
	for _, tick := range l.Right {
		tick.draw(c, Point{l.origin.X + Width - edge - titleSize - 7, l.y.pixel(tick.At) + centred}, end)
	}
	lines = append(lines, l.drawTicksAlong(c, l.bottomTicks(), l.bottom, tickLength, 17)...)
	lines = append(lines, l.drawTicksAlong(c, l.spaced(l.Top, 30), l.top, -tickLength, -7)...)
	c.stroke(append(lines, l.breaks()...), framePen, "")
}

func (l *layout) drawTitles(c canvas) {
	title := func(content string, at Point, room float64, upward bool) {
		if content != "" {
			c.write(text{Point: at, content: fit(content, titleSize, room), size: titleSize, color: Ink, anchor: middle, upward: upward})
		}
	}
	centre, room := (l.left+l.right)/2, l.right-l.left+2*edge
	title(l.X.Title, Point{centre, l.bottom + 35}, room, false)
	title(l.TopTitle, Point{centre, l.top - 24}, room, false)
	centre, room = (l.top+l.bottom)/2, l.bottom-l.top+2*edge
	title(l.Y.Title, Point{l.origin.X + edge + titleSize - 2, centre}, room, true)
	title(l.RightTitle, Point{l.origin.X + Width - edge - 2, centre}, room, true)
}

func (l *layout) bottomTicks() []Tick {
	ticks := l.x.ticks()
	if l.X.Categories == nil {
		return l.spaced(ticks, 0)
	}
	for i, tick := range ticks {
		ticks[i] = tick.fitted((l.right-l.left)/float64(len(ticks)) - 3)
	}
	return ticks
}

// spaced keeps each tick that is at least gap pixels from the last one kept, and clear of its label.
func (l *layout) spaced(ticks []Tick, gap float64) (kept []Tick) {
	for _, tick := range ticks {
		if math.Abs(l.x.pixel(tick.At)-l.origin.X-Width/2)+tick.width()/2 > Width/2 {
			continue // it would run off the chart
		}
		if len(kept) > 0 {
			last := kept[len(kept)-1]
			if math.Abs(l.x.pixel(tick.At)-l.x.pixel(last.At)) < max(gap, (tick.width()+last.width())/2+6) {
				continue
			}
		}
		kept = append(kept, tick)
	}
	return kept
}

// drawTicksAlong labels ticks on the level edge at y, and returns their lines.
func (l *layout) drawTicksAlong(c canvas, ticks []Tick, y, length, baseline float64) (lines [][]Point) {
	for _, tick := range ticks {
		x := l.x.pixel(tick.At)
		lines = append(lines, []Point{{x, y}, {x, y + length}})
		tick.draw(c, Point{x, y + baseline}, middle)
	}
	return lines
}

// breaks returns the pairs of slashes that set 0 apart on a logarithmic axis.
func (l *layout) breaks() (lines [][]Point) {
	for _, offset := range []float64{-1.5, 1.5} {
		if l.x.broken {
			x := l.x.pixelOfUnits((l.x.least+l.x.zero)/2) + offset
			lines = append(lines, []Point{{x - 2, l.bottom + 4}, {x + 2, l.bottom - 4}})
		}
		if l.y.broken {
			y := l.y.pixelOfUnits((l.y.least+l.y.zero)/2) + offset
			lines = append(lines, []Point{{l.left - 4, y + 2}, {l.left + 4, y - 2}})
		}
	}
	return lines
}

func (t Tick) fitted(room float64) Tick {
	t.Label = fit(t.Label, labelSize, room)
	return t
}

func (t Tick) width() float64 { return textWidth(t.Label, labelSize) + textWidth(t.power, powerSize) }

func (t Tick) draw(c canvas, at Point, a anchor) {
	if t.power != "" {
		at.X, a = at.X-float64(a)*t.width()+textWidth(t.Label, labelSize), end
		c.write(text{Point: Point{at.X, at.Y - 4.5}, content: t.power, size: powerSize, color: Ink})
	}
	c.write(text{Point: at, content: t.Label, size: labelSize, color: Ink, anchor: a})
}
