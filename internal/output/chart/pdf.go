package chart

import (
	"bytes"
	"io"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// WritePDF draws charts as one page of their size, with a point for each pixel
// and the font embedded.
func WritePDF(w io.Writer, charts ...*Chart) error {
	s := newSheet(charts)
	c := pdfCanvas{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: s.width, Ht: s.height}})}
	// Fixed dates and a fixed order give the same bytes on every run.
	c.SetCreationDate(time.Unix(0, 0).UTC())
	c.SetModificationDate(time.Unix(0, 0).UTC())
	c.SetCatalogSort(true)
	// fpdf writes into the font that it is given.
	c.AddUTF8FontFromBytes("LiberationSans", "", bytes.Clone(liberationsansregular.TTF))
	c.SetFont("LiberationSans", "", labelSize)
	c.AddPage()
	c.SetLineJoinStyle("round")
	s.draw(c)
	return c.Output(w)
}

type pdfCanvas struct{ *fpdf.Fpdf }

func (c pdfCanvas) use(pen Pen) {
	c.SetDrawColor(pen.Color.channels())
	c.SetFillColor(pen.Color.channels())
	c.SetAlpha(1-pen.Fade, "Normal")
}

func (c pdfCanvas) trace(line []Point) {
	c.MoveTo(line[0].X, line[0].Y)
	for _, p := range line[1:] {
		c.LineTo(p.X, p.Y)
	}
}

func (c pdfCanvas) stroke(lines [][]Point, pen Pen, _ string) {
	c.use(pen)
	c.SetDashPattern(dashLengths[pen.Dash], 0)
	c.SetLineWidth(pen.Width)
	for _, line := range lines {
		c.trace(line)
		c.DrawPath("D")
	}
}

func (c pdfCanvas) fill(outline []Point, pen Pen) {
	c.use(pen)
	c.trace(outline)
	c.DrawPath("F")
}

func (c pdfCanvas) dots(centres []Point, pen Pen) {
	c.use(pen)
	for _, p := range centres {
		c.Circle(p.X, p.Y, pen.Radius, "F")
	}
}

func (c pdfCanvas) write(t text) {
	c.use(Pen{Color: t.color})
	c.SetTextColor(t.color.channels())
	c.SetFontSize(t.size)
	if t.upward {
		c.TransformBegin()
		defer c.TransformEnd()
		c.TransformRotate(90, t.X, t.Y)
	}
	content := withBoxes(t.content)
	c.Text(t.X-float64(t.anchor)*textWidth(content, t.size), t.Y, content)
}
