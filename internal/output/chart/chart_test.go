package chart

import (
	"bytes"
	"encoding/xml"
	"flag"
	"image/png"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// TestMain makes the property tests repeatable. -rapid.seed still overrides the seed.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

// A recorder is a canvas that keeps the points and the text.
type recorder struct {
	points []Point
	texts  []text
}

func (r *recorder) stroke(lines [][]Point, _ Pen, _ string) { r.dots(slices.Concat(lines...), Pen{}) }
func (r *recorder) fill(outline []Point, _ Pen)             { r.dots(outline, Pen{}) }
func (r *recorder) dots(centres []Point, _ Pen)             { r.points = append(r.points, centres...) }
func (r *recorder) write(t text)                            { r.texts = append(r.texts, t) }

// box bounds the ink of a text, from the height of its capitals to its descenders.
func (t text) box() (low, high Point) {
	width := textWidth(t.content, t.size)
	before, above, below := float64(t.anchor)*width, 0.72*t.size, 0.2*t.size
	if t.upward {
		return Point{t.X - above, t.Y + before - width}, Point{t.X + below, t.Y + before}
	}
	return Point{t.X - before, t.Y - above}, Point{t.X - before + width, t.Y + below}
}

func anyChart(t *rapid.T) *Chart {
	value := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3), rapid.Float64Range(1e6, 1e6+1e-2), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1)}))
	line := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Point { return Point{value.Draw(t, "x"), value.Draw(t, "y")} }), 0, 4)
	axis := func() Axis {
		return Axis{Title: rapid.String().Draw(t, "title"), Log: rapid.Bool().Draw(t, "log"), Reversed: rapid.Bool().Draw(t, "reversed")}
	}
	c := &Chart{X: axis(), Y: axis()}
	for n := range rapid.IntRange(0, 10).Draw(t, "series") {
		c.Series = append(c.Series, Series{Pen: NthPen(n), Lines: [][]Point{line.Draw(t, "line")}, Label: rapid.String().Draw(t, "label"), Legend: rapid.String().Draw(t, "legend")})
	}
	return c
}

func TestEverythingFitsAndNoTextOverlaps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var r recorder
		s := newSheet([]*Chart{anyChart(t)})
		s.draw(&r)
		for i, a := range r.texts {
			low, high := a.box()
			r.points = append(r.points, low, high)
			for _, b := range r.texts[:i] {
				otherLow, otherHigh := b.box()
				if min(high.X, otherHigh.X)-max(low.X, otherLow.X) > 1e-6 && !(min(high.Y, otherHigh.Y) <= max(low.Y, otherLow.Y)) {
					t.Fatalf("%+v overlaps %+v", a, b)
				}
			}
		}
		for _, p := range r.points {
			if inside := p.X >= 0 && p.X <= s.width && p.Y >= 0 && p.Y <= s.height; !inside {
				t.Fatalf("%v is outside %v by %v", p, s.width, s.height)
			}
		}
	})
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anyChart(t)
		xs, _ := c.values()
		s := newScale(c.X, xs)
		s.span(0, 1000)
		ticks := s.ticks()
		if len(ticks) < 2 {
			t.Fatalf("%v are too few ticks for %v", ticks, xs)
		}
		for _, tick := range ticks {
			label := tick.Label
			if tick.power != "" {
				label = strings.NewReplacer("×10", "e", "10", "1e").Replace(label) + tick.power
			}
			read, err := strconv.ParseFloat(strings.ReplaceAll(label, "−", "-"), 64)
			if right := math.Abs(s.pixel(read)-s.pixel(tick.At)) < 0.1; err != nil || !right {
				t.Fatalf("the tick at %v reads %q", tick.At, label)
			}
		}
	})
}

func TestZeroHasAPlaceOnALogAxis(t *testing.T) {
	c := &Chart{X: Axis{Log: true, Reversed: true, Include: []float64{100, 0, 1}}}
	xs, _, _ := c.Locate([]float64{100, 10, 1, 0})
	if !slices.IsSorted(xs) || !(math.Abs(xs[0]-2*xs[1]+xs[2]) <= 0.2) || !(xs[3] >= xs[2]+20) || !(xs[3] <= Width) {
		t.Errorf("100, 10, 1 and 0 are at %v", xs)
	}
}

func TestSpread(t *testing.T) {
	for _, c := range []struct{ wanted, want []float64 }{
		{[]float64{10, 50}, []float64{10, 50}},
		{[]float64{50, 50, 50}, []float64{40, 50, 60}},
		{[]float64{0, 1, 99, 100}, []float64{0, 10, 90, 100}},
	} {
		if got := spread(c.wanted, 10, 0, 100); !slices.Equal(got, c.want) {
			t.Errorf("%v spread to %v, want %v", c.wanted, got, c.want)
		}
	}
}

func TestSimplifiedKeepsCornersAndTurns(t *testing.T) {
	got := simplified([]Point{{0, 0}, {1, 0}, {5, 0}, {3, 0}, {3, 1}, {3, 2}})
	if want := []Point{{0, 0}, {5, 0}, {3, 0}, {3, 2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLongNamesKeepBothEnds(t *testing.T) {
	got := fit("occupation of the head of the household=farmer", labelSize, nameRoom)
	if !strings.HasPrefix(got, "occup") || !strings.HasSuffix(got, "=farmer") || !(textWidth(got, labelSize) <= nameRoom) {
		t.Errorf("got %q", got)
	}
}

func named(label string) *Chart {
	return &Chart{Series: []Series{{Pen: Pen{Color: Blue, Width: 6}, Lines: [][]Point{{{0, 0}, {1, 1}}}, Label: label, Hint: label}}}
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	var out bytes.Buffer
	if err := WriteSVG(&out, named("<a>&年龄\x00")); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || !slices.Contains(svg.Texts, `<a>&年龄\x00`) {
		t.Errorf("texts %q, error %v", svg.Texts, err)
	}
}

func TestPNGHasTheLineWhereTheLayoutPutsIt(t *testing.T) {
	c := named("x")
	var out bytes.Buffer
	if err := WritePNG(&out, c, c); err != nil {
		t.Fatal(err)
	}
	image, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	xs, top, bottom := c.Locate([]float64{0.5})
	for x, want := range map[float64]Color{xs[0]: Blue, Width + xs[0]: Blue, xs[0] + 30: white} {
		r, g, b, _ := image.At(int(density*x), int(density*(top+bottom)/2)).RGBA()
		if got := Color(r>>8<<16 | g>>8<<8 | b>>8); got != want {
			t.Errorf("the colour at %v is %06x, want %06x", x, got, want)
		}
	}
}

func TestMissingGlyphs(t *testing.T) {
	if got := MissingGlyphs(named("é λ Ж □ − × …"), named("年龄年")); got != "年龄" {
		t.Errorf("got %q", got)
	}
}
