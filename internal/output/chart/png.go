package chart

import (
	"io"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
)

// density is the number of a PNG's pixels to one of the layout's. One chart
// printed 88 mm wide then has 500 dots per inch.
const density = 4

// WritePNG draws charts as one image.
func WritePNG(w io.Writer, charts ...*Chart) error {
	s := newSheet(charts)
	c := pngCanvas{gg.NewContext(int(density*s.width), int(density*s.height)), map[float64]font.Face{}}
	for _, size := range []float64{titleSize, labelSize, powerSize} {
		face, err := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: size, DPI: 72 * density})
		if err != nil {
			return err
		}
		c.faces[size] = face
	}
	c.SetLineCapButt()
	s.draw(c)
	return c.EncodePNG(w)
}

type pngCanvas struct {
	*gg.Context
	faces map[float64]font.Face
}

func (c pngCanvas) use(pen Pen) {
	r, g, b := pen.Color.channels()
	c.SetRGBA255(r, g, b, int(255*(1-pen.Fade)))
}

func (c pngCanvas) trace(line []Point) {
	c.NewSubPath()
	for _, p := range line {
		c.LineTo(density*p.X, density*p.Y)
	}
}

func (c pngCanvas) stroke(lines [][]Point, pen Pen, _ string) {
	var dashes []float64
	for _, length := range dashLengths[pen.Dash] {
		dashes = append(dashes, density*length)
	}
	c.use(pen)
	c.SetDash(dashes...)
	c.SetLineWidth(density * pen.Width)
	for _, line := range lines {
		c.trace(line)
	}
	c.Stroke()
}

func (c pngCanvas) fill(outline []Point, pen Pen) {
	c.use(pen)
	c.trace(outline)
	c.Fill()
}

func (c pngCanvas) dots(centres []Point, pen Pen) {
	c.use(pen)
	for _, p := range centres {
		c.DrawCircle(density*p.X, density*p.Y, density*pen.Radius)
		c.Fill()
	}
}

func (c pngCanvas) write(t text) {
	c.Push()
	defer c.Pop()
	c.use(Pen{Color: t.color})
	c.SetFontFace(c.faces[t.size])
	x, y := math.Round(density*t.X), math.Round(density*t.Y)
	if t.upward {
		c.RotateAbout(-math.Pi/2, x, y)
	}
	c.DrawStringAnchored(withBoxes(t.content), x, y, float64(t.anchor), 0)
}
