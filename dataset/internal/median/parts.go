package median

import "github.com/riata-solver/riata/internal/arithmetic/vector"

// A Probe is what a Finder wants to know in its next pass, for values that are held elsewhere in parts.
type Probe struct {
	Lo, Hi, Origin, Scale float64
	Shift                 uint
	Binned                bool
}

// A Finding answers a Probe for some of the parts.
type Finding struct {
	Kept []float64
	// Counts, Least and Greatest describe the bins.
	Counts          []int
	Least, Greatest []float64
}

// NewFinderNear returns a Finder to be given Findings. It is quickest if the median is between lo and hi.
func NewFinderNear(room int, lo, hi float64) *Finder {
	f := NewFinder(room)
	f.start(lo, hi)
	return f
}

// Probe returns that of the next pass.
func (f *Finder) Probe() Probe {
	return Probe{f.lo, f.hi, f.origin, f.scale, f.shift, f.histogram != nil}
}

// Valid reports whether a Probe, perhaps from a damaged message, puts every value in a bin.
func (p Probe) Valid() bool { return vector.Finite(p.Origin, p.Scale) }

// Of answers for one part.
func (p Probe) Of(values []float64) (found Finding) {
	f := &Finder{lo: p.Lo, hi: p.Hi, origin: p.Origin, scale: p.Scale, shift: p.Shift, passes: 1}
	if p.Binned {
		f.histogram = make([]bin, bins)
	}
	f.Add(values)
	for _, b := range f.histogram {
		found.Counts, found.Least, found.Greatest = append(found.Counts, b.count), append(found.Least, b.lo), append(found.Greatest, b.hi)
	}
	found.Kept = f.kept
	return found
}

// Valid reports whether a Finding, perhaps from a damaged message, describes every bin or none.
func (a *Finding) Valid() bool {
	n := len(a.Counts)
	return (n == 0 || n == bins) && len(a.Least) == n && len(a.Greatest) == n
}

// Merge adds another answer to the same Probe.
func (a *Finding) Merge(b Finding) {
	a.Kept = append(a.Kept, b.Kept...)
	for k, count := range b.Counts {
		if count == 0 {
			continue
		}
		if a.Counts[k] == 0 {
			a.Least[k], a.Greatest[k] = b.Least[k], b.Greatest[k]
		}
		a.Counts[k], a.Least[k], a.Greatest[k] = a.Counts[k]+count, min(a.Least[k], b.Least[k]), max(a.Greatest[k], b.Greatest[k])
	}
}

// Take stands for the calls of Add in a pass, given the answer for all the parts.
func (f *Finder) Take(found Finding) {
	f.kept = found.Kept
	for k, count := range found.Counts[:min(len(found.Counts), len(f.histogram))] {
		f.histogram[k] = bin{count, found.Least[k], found.Greatest[k]}
	}
}
