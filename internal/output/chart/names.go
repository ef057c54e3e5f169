package chart

import (
	"math"
	"slices"
)

// A Name is written beside a point, unless earlier names leave it no room.
type Name struct {
	Point
	Text string
}

func (l *layout) drawNames(c canvas) {
	type box struct {
		centre Point
		width  float64
	}
	var taken []box
	for _, name := range l.Names {
		content := fit(name.Text, labelSize, nameRoom)
		width := textWidth(content, labelSize) + 3
		x := min(max(l.x.pixel(name.X), l.left+width/2), l.right-width/2)
		for _, rise := range []float64{-0.8 * lineHeight, 0.8 * lineHeight} {
			at := Point{x, l.y.pixel(name.Y) + rise}
			if slices.ContainsFunc(taken, func(b box) bool {
				return math.Abs(b.centre.X-at.X) < (b.width+width)/2 && math.Abs(b.centre.Y-at.Y) < lineHeight
			}) {
				continue
			}
			taken = append(taken, box{at, width})
			c.fill(rectangle(x-width/2, at.Y-lineHeight/2.0, x+width/2, at.Y+lineHeight/2.0), Pen{Color: white, Fade: 0.25})
			c.write(text{Point: Point{x, at.Y + centred}, content: content, size: labelSize, color: Ink, anchor: middle})
			break
		}
	}
}
