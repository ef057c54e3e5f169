package chart

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// WriteSVG draws charts as one svg element, which is both a whole file and fit
// to put in a page. Its text stays text, so the viewer's fonts supply every script.
func WriteSVG(w io.Writer, charts ...*Chart) error {
	s, c := newSheet(charts), svgCanvas{bufio.NewWriter(w)}
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="Arial, 'Liberation Sans', Helvetica, sans-serif" fill="none" stroke-linejoin="round">`+"\n", s.width, s.height)
	s.draw(c)
	fmt.Fprintln(c, "</svg>")
	return c.Flush()
}

type svgCanvas struct{ *bufio.Writer }

func (c svgCanvas) stroke(lines [][]Point, pen Pen, hint string) {
	fmt.Fprintf(c, `<path d="%s" %s stroke-width="%g"`, pathData(lines...), paint("stroke", pen), pen.Width)
	if pen.Dash != Solid {
		fmt.Fprintf(c, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(dashLengths[pen.Dash]), "[]"))
	}
	if hint == "" {
		fmt.Fprintln(c, "/>")
	} else {
		fmt.Fprintf(c, "><title>%s</title></path>\n", escaped(fit(hint, labelSize, Width)))
	}
}

func (c svgCanvas) fill(outline []Point, pen Pen) {
	fmt.Fprintf(c, `<path d="%sz" %s/>`+"\n", pathData(outline), paint("fill", pen))
}

func (c svgCanvas) dots(centres []Point, pen Pen) {
	fmt.Fprintf(c, "<g %s>", paint("fill", pen))
	for _, p := range centres {
		fmt.Fprintf(c, `<circle cx="%s" cy="%s" r="%s"/>`, short(p.X), short(p.Y), short(pen.Radius))
	}
	fmt.Fprintln(c, "</g>")
}

func (c svgCanvas) write(t text) {
	fmt.Fprintf(c, `<text x="%s" y="%s" font-size="%g" %s`, short(t.X), short(t.Y), t.size, paint("fill", Pen{Color: t.color}))
	if t.anchor != start {
		fmt.Fprintf(c, ` text-anchor="%s"`, map[anchor]string{middle: "middle", end: "end"}[t.anchor])
	}
	if withBoxes(t.content) == t.content {
		// A wider font standing in for ours is squeezed, so that nothing overlaps.
		fmt.Fprintf(c, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, short(textWidth(t.content, t.size)))
	}
	if t.upward {
		fmt.Fprintf(c, ` transform="rotate(-90 %s %s)"`, short(t.X), short(t.Y))
	}
	fmt.Fprintf(c, ">%s</text>\n", escaped(t.content))
}

func paint(property string, pen Pen) string {
	attributes := fmt.Sprintf(`%s="#%06x"`, property, pen.Color)
	if pen.Fade > 0 {
		attributes += fmt.Sprintf(` %s-opacity="%s"`, property, short(1-pen.Fade))
	}
	return attributes
}

func pathData(lines ...[]Point) string {
	var d strings.Builder
	for _, line := range lines {
		separator := "M" // further pairs after a move are lines
		for _, p := range line {
			d.WriteString(separator + short(p.X) + " " + short(p.Y))
			separator = " "
		}
	}
	return d.String()
}

func short(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100, 'f', -1, 64) }

func escaped(s string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(s)) // a Builder cannot fail
	return out.String()
}
