// Package chart lays out two-dimensional charts and draws them as SVG, PNG or
// PDF. One layout serves all three, so a saved figure is the one on the page.
//
// Lengths are in CSS pixels. A chart is as wide as a phone's screen or, in
// print, one column of a journal.
package chart

// Width is the width of every chart.
const Width = 440

// A Chart is a frame with two axes, and what is drawn in it.
type Chart struct {
	X, Y Axis
	// Top labels positions of X along the upper edge, as many as fit.
	Top      []Tick
	TopTitle string
	// Right labels positions of Y along the right edge.
	Right      []Tick
	RightTitle string
	// FrameHeight, if set, replaces the usual height of the frame.
	FrameHeight float64
	// Bare leaves out the frame, its ticks and the grid.
	Bare bool

	// These are drawn in this order.
	Cells  []Cell
	Band   []Point // the outline of a shaded region
	Rules  []Rule
	Series []Series
	Names  []Name
}

// A Point is a position in the units of the axes. One that is not finite is left out.
type Point struct{ X, Y float64 }

// A Tick is a label for a position on an axis.
type Tick struct {
	At    float64
	Label string
	power string // a superscript
}

// A Series is a set of marks in one pen.
type Series struct {
	Pen
	Lines [][]Point
	Dots  []Point
	// Label is written in the right margin, and joined to the end of the last line.
	Label string
	// Legend names the series below the chart.
	Legend string
	// Hint shows when the pointer rests on the series.
	Hint string
}

// A Rule is a line across the frame: upright at a position of X, or level at one of Y.
type Rule struct {
	Pen
	At     float64
	Level  bool
	Legend string
}

// A Cell is a unit square of a heat map.
type Cell struct {
	Point
	Shade float64 // from 0 to 1
	Text  string
}

// A Color is 0xRRGGBB.
type Color uint32

func (c Color) channels() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

// The hues are those of Okabe and Ito, which stay apart under every common kind
// of colour blindness.
const (
	Blue      Color = 0x0072b2
	Vermilion Color = 0xd55e00
	Green     Color = 0x009e73
	Purple    Color = 0xcc79a7
	Orange    Color = 0xe69f00
	Sky       Color = 0x56b4e9
	Ink       Color = 0x1a1a1a
	Grey      Color = 0x8c8c8c
	Silver    Color = 0xc4c4c4

	gridGrey Color = 0xececec
	white    Color = 0xffffff
)

// Hues lists the colours for series that must be told apart.
var Hues = []Color{Blue, Vermilion, Green, Purple, Orange, Sky, Ink}

// A Dash is a pattern of line.
type Dash int

// The patterns.
const (
	Solid Dash = iota
	Dashed
	Dotted
	DashDotted
)

var dashLengths = [...][]float64{Dashed: {6, 3}, Dotted: {1.5, 2.5}, DashDotted: {7, 2.5, 1.5, 2.5}}

// A Pen says how to draw lines and dots.
type Pen struct {
	Color  Color
	Width  float64 // of lines
	Radius float64 // of dots
	Dash   Dash
	Fade   float64 // from 0, which is opaque, to 1
}

// NthPen gives each of several series its own pen: the hues, and then the hues again with dashes.
func NthPen(n int) Pen {
	return Pen{Color: Hues[n%len(Hues)], Width: 1.6, Radius: 2.6, Dash: Dash(n / len(Hues) % len(dashLengths))}
}

// A canvas is a file format. Its points are in pixels from the top left.
type canvas interface {
	stroke(lines [][]Point, pen Pen, hint string)
	fill(outline []Point, pen Pen)
	dots(centres []Point, pen Pen)
	write(t text)
}
