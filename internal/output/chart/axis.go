package chart

import (
	"math"
	"strconv"
	"strings"
)

// An Axis says how values map to one side of the frame. Its range is that of the marks.
type Axis struct {
	Title string
	// Log makes the scale logarithmic. Zero then has a place of its own, past a break.
	Log      bool
	Reversed bool
	// Whole keeps ticks to whole numbers.
	Whole bool
	// Include lists further values that the range must cover.
	Include []float64
	// Categories, if set, name the positions 0, 1, 2 and so on.
	Categories []string
}

// A scale is an axis fitted to its values. Its units are the values, or their logarithms.
type scale struct {
	Axis
	low, high float64 // the ends, in units
	least     float64 // the start of the unbroken part
	zero      float64 // where a logarithmic scale puts 0
	broken    bool
	from, to  float64 // the pixels of low and high
}

// tiny is the least value that is told from 0.
const tiny = 1e-300

// drawable rules out NaN, and values whose differences could overflow.
func drawable(v float64) bool { return math.Abs(v) < 1e300 }

func newScale(a Axis, values []float64) *scale {
	s := &scale{Axis: a, low: math.Inf(1), high: math.Inf(-1), least: math.Inf(-1)}
	if a.Categories != nil {
		s.low, s.high = -0.5, float64(len(a.Categories))-0.5
		return s
	}
	for _, v := range append(values, a.Include...) {
		if a.Log && v < tiny {
			s.broken = true
		} else if drawable(v) {
			s.low, s.high = min(s.low, s.units(v)), max(s.high, s.units(v))
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 0
	}
	span := s.high - s.low
	margin := 0.04 * span
	if size := max(math.Abs(s.low), math.Abs(s.high)); span <= 1e-9*size+tiny {
		if margin = size / 10; a.Log || margin < tiny {
			margin = 1
		}
	}
	s.low, s.high = s.low-margin, s.high+margin
	s.least = s.low
	if span = s.high - s.low; s.broken {
		s.zero, s.low = s.least-0.06*span, s.least-0.1*span
	}
	return s
}

func (s *scale) units(v float64) float64 {
	switch {
	case !s.Log:
		return v
	case s.broken && (v <= 0 || math.Log10(v) < s.least-1e-9):
		return s.zero
	}
	return math.Log10(v)
}

// span lays the scale between two pixels.
func (s *scale) span(from, to float64) {
	if s.from, s.to = from, to; s.Reversed {
		s.from, s.to = to, from
	}
}

func (s *scale) pixelOfUnits(u float64) float64 {
	return s.from + (s.to-s.from)*((u-s.low)/(s.high-s.low))
}

func (s *scale) pixel(v float64) float64 { return s.pixelOfUnits(s.units(v)) }

// ticks returns round values in the range.
func (s *scale) ticks() (ticks []Tick) {
	for i, name := range s.Categories {
		ticks = append(ticks, Tick{At: float64(i), Label: name})
	}
	switch {
	case s.Categories != nil:
		return ticks
	case !s.Log:
		return linearTicks(s.low, s.high, s.Whole)
	case s.broken:
		ticks = append(ticks, Tick{Label: "0"})
	}
	return append(ticks, logTicks(s.least, s.high, s.Whole)...)
}

// minorTicks returns 1 to 9 times the powers of ten, on a logarithmic scale with room for them.
func (s *scale) minorTicks() (values []float64) {
	if span := s.high - s.least; !s.Log || span < leastDecades || span > 6 {
		return nil
	}
	for e := math.Floor(s.least); e <= s.high; e++ {
		for m := 1.0; m < 10; m++ {
			if u := e + math.Log10(m); u >= s.least && u <= s.high && (e >= 0 || !s.Whole) {
				values = append(values, m*math.Pow(10, e))
			}
		}
	}
	return values
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x {
			return m * power
		}
	}
	return 10 * power
}

// exponent is the place of the first digit of x.
func exponent(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

func linearTicks(low, high float64, whole bool) (ticks []Tick) {
	step := roundStep((high - low) / 7)
	if whole {
		step = max(step, 1)
	}
	size := max(math.Abs(low), math.Abs(high))
	for i := math.Ceil(low / step); i*step <= high; i++ {
		label := strconv.FormatFloat(i*step, 'f', max(0, -exponent(step)), 64)
		if i == 0 {
			label = "0"
		} else if size >= 1e7 || size < 1e-4 {
			label = shortExponent.Replace(strconv.FormatFloat(i*step, 'e', exponent(size)-exponent(step), 64))
		}
		ticks = append(ticks, Tick{At: i * step, Label: withMinus(label)})
	}
	return ticks
}

// leastDecades is the shortest range that is sure to hold two of 1, 2 and 5 times the powers of ten.
const leastDecades = 0.8

// logTicks covers 10^low to 10^high: with powers of ten, with 2 and 5 times
// them if those would be few, and evenly if the range is under a decade.
func logTicks(low, high float64, whole bool) (ticks []Tick) {
	if high-low < leastDecades {
		return linearTicks(math.Pow(10, low), math.Pow(10, high), whole)
	}
	multiples, stride := []float64{1}, math.Ceil((high-low)/7)
	if high-low < 2.5 {
		multiples = []float64{1, 2, 5}
	}
	plain := low > -5 && high < 5
	for e := stride * math.Floor(low/stride); e <= high; e += stride {
		for _, m := range multiples {
			tick := Tick{At: m * math.Pow(10, e), Label: "10", power: withMinus(strconv.Itoa(int(e)))}
			if u := e + math.Log10(m); u < low || u > high || math.Abs(u) > 305 || whole && e < 0 {
				continue
			} else if plain {
				tick.Label, tick.power = strconv.FormatFloat(tick.At, 'f', max(0, int(-e)), 64), ""
			} else if m > 1 {
				tick.Label = strconv.Itoa(int(m)) + "×10"
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }
