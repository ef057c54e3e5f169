package chart

import (
	"math"
	"slices"
)

func (l *layout) drawMarks(c canvas) {
	for _, cell := range l.Cells {
		l.drawCell(c, cell)
	}
	if band := l.pixels(l.Band); len(band) > 2 {
		c.fill(band, Pen{Color: Silver, Fade: 0.2})
	}
	for _, r := range l.Rules {
		line := []Point{{l.x.pixel(r.At), l.top}, {l.x.pixel(r.At), l.bottom}}
		if r.Level {
			line = l.level(r.At)
		}
		if drawable(r.At) {
			c.stroke([][]Point{line}, r.Pen, "")
		}
	}
	for _, s := range l.Series {
		var lines [][]Point
		for _, line := range s.Lines {
			if line = simplified(l.pixels(line)); len(line) > 1 {
				lines = append(lines, line)
			}
		}
		if lines != nil {
			c.stroke(lines, s.Pen, s.Hint)
		}
		if dots := l.pixels(s.Dots); len(dots) > 0 {
			c.dots(dots, s.Pen)
		}
	}
}

func (l *layout) drawCell(c canvas, cell Cell) {
	square := l.pixels(rectangle(cell.X-0.5, cell.Y-0.5, cell.X+0.5, cell.Y+0.5))
	c.fill(square, Pen{Color: Blue, Fade: 1 - cell.Shade})
	label := text{Point: Point{l.x.pixel(cell.X), l.y.pixel(cell.Y) + centred}, content: cell.Text, size: labelSize, color: Ink, anchor: middle}
	if cell.Shade > 0.75 {
		label.color = white
	}
	c.write(label)
}

// simplified drops the points of a line that move it by less than a twentieth
// of a pixel (Douglas and Peucker).
func simplified(line []Point) []Point {
	if len(line) < 3 {
		return line
	}
	a, b := line[0], line[len(line)-1]
	farthest, distance := 0, 0.05
	for i, p := range line {
		// t locates the point of the segment that is nearest to p.
		t := ((p.X-a.X)*(b.X-a.X) + (p.Y-a.Y)*(b.Y-a.Y)) / ((b.X-a.X)*(b.X-a.X) + (b.Y-a.Y)*(b.Y-a.Y) + 1e-12)
		t = min(max(t, 0), 1)
		if d := math.Hypot(p.X-a.X-t*(b.X-a.X), p.Y-a.Y-t*(b.Y-a.Y)); d > distance {
			farthest, distance = i, d
		}
	}
	if farthest == 0 {
		return []Point{a, b}
	}
	return slices.Concat(simplified(line[:farthest+1]), simplified(line[farthest:])[1:])
}
