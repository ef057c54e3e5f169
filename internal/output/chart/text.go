package chart

import (
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/riata-solver/riata/internal/output/safetext"
)

// The sizes of type.
const (
	titleSize = 12.5
	labelSize = 11.5
	powerSize = 8.5
)

// An anchor is the share of a text's width that comes before its position.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

// A text is one line of type. Its point is on the baseline.
type text struct {
	Point
	content string
	size    float64
	color   Color
	anchor  anchor
	upward  bool
}

// typeface is Liberation Sans. Arial and Helvetica have its widths, so a layout
// holds wherever a browser finds one of the three.
var typeface = sync.OnceValue(func() *sfnt.Font {
	face, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return face
})

// glyph returns the typeface's glyph for r, or 0 if it has none.
func glyph(r rune) sfnt.GlyphIndex {
	index, _ := typeface().GlyphIndex(nil, r)
	return index
}

// advance is the width of r in ems. What the typeface lacks is taken to be
// square, as Chinese characters are.
func advance(r rune) float64 {
	const em = 1 << 10
	index := glyph(r)
	width, err := typeface().GlyphAdvance(nil, index, fixed.I(em), font.HintingNone)
	if index == 0 || err != nil {
		return 1
	}
	return float64(width) / float64(fixed.I(em))
}

func textWidth(s string, size float64) (width float64) {
	for _, r := range s {
		width += size * advance(r)
	}
	return width
}

// fit makes a name printable, and drops its middle if it is wider than room.
// Names that share a start, as the levels of a category do, then still differ.
func fit(name string, size, room float64) string {
	name = safetext.Terminal(name)
	if textWidth(name, size) <= room+1e-9 {
		return name
	}
	runes := []rune(name)
	head, tail := 0, len(runes)
	for room -= size * advance('…'); head < tail; {
		next := tail - 1
		if head <= len(runes)-tail {
			next = head
		}
		if room -= size * advance(runes[next]); room < 0 {
			break
		} else if next == head {
			head++
		} else {
			tail--
		}
	}
	return string(runes[:head]) + "…" + string(runes[tail:])
}

// withBoxes puts a box for each character that the typeface lacks.
func withBoxes(s string) string {
	return strings.Map(func(r rune) rune {
		if glyph(r) == 0 {
			return '□'
		}
		return r
	}, s)
}

// MissingGlyphs returns, once each, the characters of the charts that PNG and PDF show as boxes.
func MissingGlyphs(charts ...*Chart) string {
	var check glyphCheck
	newSheet(charts).draw(&check)
	return string(check.missing)
}

// A glyphCheck is a canvas that only reads the text.
type glyphCheck struct{ missing []rune }

func (*glyphCheck) stroke([][]Point, Pen, string) {}
func (*glyphCheck) fill([]Point, Pen)             {}
func (*glyphCheck) dots([]Point, Pen)             {}

func (c *glyphCheck) write(t text) {
	for _, r := range t.content {
		if glyph(r) == 0 && !slices.Contains(c.missing, r) {
			c.missing = append(c.missing, r)
		}
	}
}
