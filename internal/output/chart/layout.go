package chart

import (
	"math"
	"slices"
)

const (
	usualHeight  = 270 // of the frame and what is above it
	edge         = 8   // kept clear around a chart
	tickLength   = 4   // outside the frame
	lineHeight   = 13  // of labels in a column
	leaderLength = 20  // between the frame and the labels in its right margin
	nameRoom     = 120 // the widest that a name from the data may be
)

// A layout is a chart with its frame and scales fixed.
type layout struct {
	*Chart
	x, y                     *scale
	origin                   Point
	left, right, top, bottom float64 // the frame
	legend                   legend
	height                   float64
}

// newLayout places a chart with its top left corner at origin.
func newLayout(c *Chart, origin Point) *layout {
	xs, ys := c.values()
	l := &layout{Chart: c, origin: origin, x: newScale(c.X, xs), y: newScale(c.Y, ys), legend: newLegend(c)}
	var tickRoom, labelRoom float64
	for _, tick := range l.y.ticks() {
		tickRoom = max(tickRoom, tick.fitted(nameRoom).width())
	}
	for _, s := range c.Series {
		if s.Label != "" {
			labelRoom = max(labelRoom, leaderLength+textWidth(fit(s.Label, labelSize, nameRoom), labelSize))
		}
	}
	for _, tick := range c.Right {
		labelRoom = max(labelRoom, tick.width()+titleSize+14)
	}
	if c.Bare {
		tickRoom = 0
	}
	if c.Y.Title != "" {
		tickRoom += titleSize + 7
	}
	l.left = origin.X + math.Ceil(edge+tickRoom+tickLength+3)
	l.right = origin.X + math.Floor(Width-edge-max(labelRoom, 10))
	if l.top = origin.Y + edge; c.Top != nil {
		l.top += 34
	}
	if l.bottom = l.top + c.FrameHeight; c.FrameHeight == 0 {
		l.bottom = origin.Y + edge + usualHeight
	}
	l.x.span(l.left, l.right)
	l.y.span(l.bottom, l.top)
	l.legend.origin = Point{origin.X, l.bottom + 44}
	if c.Bare {
		l.legend.origin.Y = l.bottom + edge
	}
	l.height = l.legend.origin.Y + l.legend.height() - origin.Y
	return l
}

// values lists the positions of all marks.
func (c *Chart) values() (xs, ys []float64) {
	lists := [][]Point{c.Band}
	for _, s := range c.Series {
		lists = append(append(lists, s.Lines...), s.Dots)
	}
	for _, p := range slices.Concat(lists...) {
		if drawable(p.X) && drawable(p.Y) {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	for _, r := range c.Rules {
		if r.Level {
			ys = append(ys, r.At)
		} else {
			xs = append(xs, r.At)
		}
	}
	return xs, ys
}

// pixels maps the drawable points into the frame.
func (l *layout) pixels(points []Point) []Point {
	mapped := make([]Point, 0, len(points))
	for _, p := range points {
		if drawable(p.X) && drawable(p.Y) {
			mapped = append(mapped, Point{l.x.pixel(p.X), l.y.pixel(p.Y)})
		}
	}
	return mapped
}

// Locate returns the pixel of each value of X in the chart's SVG, and those of
// the top and bottom of its frame.
func (c *Chart) Locate(values []float64) (xs []float64, top, bottom float64) {
	l := newLayout(c, Point{})
	for _, v := range values {
		xs = append(xs, math.Round(10*l.x.pixel(v))/10)
	}
	return xs, l.top, l.bottom
}

// A sheet is charts side by side, two to a row.
type sheet struct {
	layouts       []*layout
	width, height float64
}

func newSheet(charts []*Chart) (s sheet) {
	for row := range slices.Chunk(charts, 2) {
		top := s.height
		for i, c := range row {
			l := newLayout(c, Point{float64(i) * Width, top})
			s.layouts = append(s.layouts, l)
			s.width, s.height = max(s.width, float64(i+1)*Width), max(s.height, top+l.height)
		}
	}
	return s
}

func (s sheet) draw(c canvas) {
	c.fill(rectangle(0, 0, s.width, s.height), Pen{Color: white})
	for _, l := range s.layouts {
		l.drawGrid(c)
		l.drawMarks(c)
		l.drawNames(c)
		l.drawFrame(c)
		l.drawTitles(c)
		l.drawLabels(c)
		l.legend.draw(c)
	}
}

func rectangle(left, top, right, bottom float64) []Point {
	return []Point{{left, top}, {right, top}, {right, bottom}, {left, bottom}}
}
