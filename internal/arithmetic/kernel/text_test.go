package kernel

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestCensusFindsAByteAnywhere(t *testing.T) {
	try(t, upTo(3, 31, 63, 64, 65, 128, 200), bothEnds, func(c *trial) {
		text := place(c, bytes.Repeat([]byte{'\n'}, c.n))
		for at := range text {
			for _, text[at] = range []byte{'\r', 0x7f, 0x80, '\n'} {
				newlines, high, returns := Census(text)
				if (newlines == c.n) != (text[at] == '\n') || newlines < c.n-1 || newlines > c.n || high != (text[at] == 0x80) || returns != (text[at] == '\r') {
					c.fail("with %q at %d: %d newlines, high %v, returns %v", text[at], at, newlines, high, returns)
				}
			}
		}
	})
}

func TestSift(t *testing.T) {
	try(t, vectorLengths, bothEnds, func(c *trial) {
		values := place(c, fill(c.n, func() float64 { return math.Sqrt(float64(c.IntN(18) - 1)) }))
		want := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v < 2 || v > 3 })
		notBelow := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v < 2 })
		near := c.exact(c.n)
		kept, below := Sift(values, near, 2, 3)
		c.equal("the counts", []float64{float64(kept), float64(below)}, []float64{float64(len(want)), float64(c.n - len(notBelow))})
		c.equal("the values kept", near, want)
	})
}

// A field comes with what Fields must make of it.
type field struct {
	text  string
	value float64
	doubt int32
}

var awkwardFields = []field{
	{"0", 0, 0}, {"-7", -7, 0}, {".5", 0.5, 1}, {"5.", 5, 1}, {"1.234", 1.234, 2}, {"-123.456", -123.456, 2}, {"0.234", 0.234, 1},
	{"1234.567", 1234.567, 1}, {"1.234e+00", 1.234, 1}, {"1E+99", 1e99, 0}, {".12345678901234567890123e-99", .12345678901234567890123e-99, 1},
}

var unusualFields = []string{"", "-", ".", "+1", "1e5", "1e+5", "e+99", "e-99", "1e+100", "1.2.3", "--1", "1-", " 1", "NaN", "\xff\xfe", "1/", "1:",
	strings.Repeat("9", 24), "." + strings.Repeat("0", 31) + "1e-99", strings.Repeat("8", 70)}

func (c *trial) field() field {
	switch c.IntN(3) {
	case 0:
		return awkwardFields[c.IntN(len(awkwardFields))]
	case 1:
		return field{text: unusualFields[c.IntN(len(unusualFields))], value: math.NaN()}
	}
	text := fmt.Sprintf("%.*e", 1+c.IntN(22), c.NormFloat64()*math.Pow(10, -float64(c.IntN(90))))
	value, _ := strconv.ParseFloat(text, 64)
	return field{text, value, 1}
}

// The text is cut anywhere, and read from every field, so the assembly runs as
// near to each guard page as it ever may.
func TestFields(t *testing.T) {
	try(t, append(upTo(260)[180:], 0, 1, 40, 1500, 1501), bothEnds, func(c *trial) {
		const sure = 4
		mark, starts := ".,"[c.n%2:][:1], map[int]field{}
		var text []byte
		for len(text) < c.n {
			next := c.field()
			if c.n%3 == 0 && c.IntN(8) > 0 {
				next = field{value: math.NaN()} // many fields in a step
			}
			starts[len(text)] = next
			text = append(append(text, strings.ReplaceAll(next.text, ".", mark)...), ";;;\n"[c.IntN(4)])
		}
		text = place(c, text[:c.n])
		f := &place(c, make([]Fields, 1))[0]
		for at := range starts {
			f.Read(text, at, ';', mark[0], sure)
			if f.Count == 0 && at >= lookBehind && at+1000 < c.n {
				c.fail("no field was read at %d", at)
			}
			for k := range f.Count {
				want := starts[at]
				end, shown := at+len(want.text), sure*want.doubt
				if text[end] == '\n' {
					shown += EndsLine
				}
				if got := f.Values[k]; got != want.value && !(math.IsNaN(got) && math.IsNaN(want.value)) {
					c.fail("%q is read as %v", want.text, got)
				}
				if int(f.Ends[k]) != at-1 || int(f.Ends[k+1]) != end || !math.IsNaN(want.value) && f.Shown[k] != shown {
					c.fail("%q at %d lies from %d to %d, and shows %d", want.text, at, f.Ends[k], f.Ends[k+1], f.Shown[k])
				}
				at = end + 1
			}
		}
	})
}

// An exponent makes the assembly look furthest back.
func TestFieldsStayWithinTheStartOfTheText(t *testing.T) {
	try(t, upTo(2*lookBehind), bothEnds, func(c *trial) {
		text := place(c, []byte(strings.Repeat("7", c.n)+"e+11"+strings.Repeat(";7", textStep)))
		var f Fields
		if f.Read(text, c.n+4, ';', '.', 1); c.n+4 >= lookBehind && f.Values[1] != 7 {
			c.fail("the second field is %v", f.Values[1])
		}
	})
}
