package median

import (
	"math"
	"slices"
)

const bins = 256

// A Finder finds a median in bounded memory. Each pass over the values narrows
// a range that holds the median to one bin of a histogram, until few enough are
// in range to keep them. Values in no particular order take two passes.
type Finder struct {
	room   int     // the most values to keep
	lo, hi float64 // the range
	below  int     // the number of values under lo
	count  int     // the number of values, known after the first pass
	passes int
	done   bool
	median float64

	kept      []float64
	histogram []bin // nil while values are kept
	origin    float64
	scale     float64 // bins per unit; 0 to bin by rank among all float64s
	shift     uint
}

type bin struct {
	count  int
	lo, hi float64
}

// NewFinder returns a Finder that keeps at most room values, at least 4.
func NewFinder(room int) *Finder {
	return &Finder{room: room, lo: math.Inf(-1), hi: math.Inf(1)}
}

// Median returns the median, once it is found.
func (f *Finder) Median() (median float64, found bool) { return f.median, f.done }

// Add takes the next values of a pass.
func (f *Finder) Add(values []float64) {
	if f.done {
		return
	}
	if f.histogram != nil {
		f.tally(values)
		return
	}
	lo, hi := f.lo, f.hi
	for i, v := range values {
		if count(v >= lo)&count(v <= hi) == 0 { // one branch, since each side alone is a toss-up
			continue
		}
		if f.kept = append(f.kept, v); f.passes == 0 && len(f.kept) == min(f.room, 2048) {
			f.startFromSample()
			f.tally(values[i+1:])
			return
		}
	}
}

// startFromSample spreads the bins over the middle of the first values.
func (f *Finder) startFromSample() {
	sample := f.kept
	slices.Sort(sample)
	f.start(sample[len(sample)*2/5], sample[len(sample)*3/5])
	f.tally(sample)
}

func (f *Finder) start(lo, hi float64) {
	f.kept, f.histogram, f.origin, f.scale = nil, make([]bin, bins), lo, (bins-2)/(hi-lo)
	if math.IsInf(f.scale, 0) || f.passes > 2 {
		f.scale = 0 // equal widths may narrow slowly; ranks take 8 passes at most
	}
	for f.shift = 0; (ordinal(hi)-ordinal(lo))>>f.shift >= bins-2; {
		f.shift++
	}
}

// ordinal is the rank of v among all float64s.
func ordinal(v float64) uint64 {
	pattern := math.Float64bits(math.Abs(v))
	if v < 0 {
		return 1<<63 - pattern
	}
	return 1<<63 + pattern
}

func (f *Finder) tally(values []float64) {
	for _, v := range values {
		if !(v >= f.lo && v <= f.hi) {
			continue
		}
		k := 0
		if f.scale > 0 {
			k = int(min(max((v-f.origin)*f.scale+1, 0), bins-1))
		} else if v >= f.origin {
			k = 1 + int(min((ordinal(v)-ordinal(f.origin))>>f.shift, bins-2))
		}
		b := &f.histogram[k]
		if b.count++; v < b.lo || b.count == 1 {
			b.lo = v
		}
		if v > b.hi || b.count == 1 {
			b.hi = v
		}
	}
}

// EndPass ends a pass. It reports false if the values differed from the last pass's.
func (f *Finder) EndPass() bool {
	if f.done {
		return true
	}
	inRange := len(f.kept)
	for _, b := range f.histogram {
		inRange += b.count
	}
	if f.passes++; f.passes == 1 {
		f.count = inRange
	}
	lower, upper := (f.count-1)/2-f.below, f.count/2-f.below
	switch {
	case f.count == 0:
		f.finish(0)
	case upper >= inRange:
		return false
	case f.histogram == nil:
		f.finish(middle(f.kept, lower, upper))
	default:
		f.narrow(lower, upper)
	}
	return true
}

func (f *Finder) narrow(lower, upper int) {
	var previous bin
	for _, b := range f.histogram {
		if upper >= b.count {
			lower, upper, f.below = lower-b.count, upper-b.count, f.below+b.count
			if b.count > 0 {
				previous = b
			}
			continue
		}
		f.lo, f.hi = b.lo, b.hi
		switch {
		case lower < 0:
			f.finish(mean(previous.hi, b.lo))
		case b.lo == b.hi:
			f.finish(mean(b.lo, b.hi))
		case b.count <= f.room:
			f.histogram, f.kept = nil, make([]float64, 0, b.count)
		default:
			f.start(b.lo, b.hi)
		}
		return
	}
}

func (f *Finder) finish(median float64) {
	f.median, f.done, f.kept, f.histogram = median, true, nil, nil
}
