package packed

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
)

func roundTrip(t *testing.T, floats []float64, whole []int) (bytes int) {
	var w Writer
	w.Reset()
	w.Rising(whole)
	w.Floats(floats)
	r, gotWhole, gotFloats := Reader{w.bytes[headerBytes:]}, make([]int, len(whole)), make([]float64, len(floats))
	r.Rising(gotWhole)
	r.Floats(gotFloats)
	same := func(a, b float64) bool {
		return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
	}
	if !slices.Equal(gotWhole, whole) || !slices.EqualFunc(gotFloats, floats, same) || len(r.bytes) > 0 {
		t.Errorf("got %v and %v, want %v and %v", gotWhole, gotFloats, whole, floats)
	}
	return len(w.bytes) - headerBytes
}

func TestFloatsTakeTheNarrowestForm(t *testing.T) {
	for width, pair := range map[int][]float64{0: {1, 1}, 1: {-1, 200}, 3: {0, 1e6}, 4: {math.Copysign(0, -1), math.NaN()}, 8: {0.1, 1e300}} {
		if got := roundTrip(t, slices.Repeat(pair, 50), nil) / 100; got != width {
			t.Errorf("%v take %d bytes each, want %d", pair, got, width)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x00\x00\x00\x00\x80\xff\xff\xff\xff\xff\xff\xff\x7f"), uint8(0))
	f.Add([]byte("some numbers of many bits, cut to fewer"), uint8(40))
	f.Fuzz(func(t *testing.T, bytes []byte, shift uint8) {
		var whole []int
		var patterns, converted []float64
		for ; len(bytes) >= 8; bytes = bytes[8:] {
			word := binary.LittleEndian.Uint64(bytes)
			n := int(word) >> (shift % 64)
			whole, patterns, converted = append(whole, n), append(patterns, math.Float64frombits(word)), append(converted, float64(n))
		}
		roundTrip(t, patterns, whole)
		roundTrip(t, converted, nil)
	})
}
