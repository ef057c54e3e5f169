// Package median finds exact medians: of values in memory, and of values that
// can only be read in passes. NaNs are ignored, and the median of nothing is 0.
package median

import (
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// Of returns the median of values, working in scratch, which must be as long and apart from them.
func Of(values, scratch []float64) float64 {
	if median, found := bracketed(values, scratch); found {
		return median
	}
	n := 0
	for _, v := range values {
		scratch[n] = v
		if !math.IsNaN(v) {
			n++
		}
	}
	if n == 0 {
		return 0
	}
	return middle(scratch[:n], (n-1)/2, n/2)
}

// bracketed looks for the median among the values near that of a sample, as
// Floyd and Rivest do. It gives up on NaNs, and in the rare case that it misses.
func bracketed(values, scratch []float64) (median float64, found bool) {
	if len(values) < 1<<12 {
		return 0, false
	}
	sample := scratch[:min(len(values)/16, 1<<12)]
	for k := range sample {
		if sample[k] = values[k*(len(values)/len(sample))]; math.IsNaN(sample[k]) {
			return 0, false
		}
	}
	reach := 2 * int(math.Sqrt(float64(len(sample)))) // four standard deviations of the median's rank
	place(sample, len(sample)/2+reach)
	hi := sample[len(sample)/2+reach]
	place(sample, len(sample)/2-reach)
	lo := sample[len(sample)/2-reach]
	kept, below := kernel.Sift(values, scratch, lo, hi)
	near := scratch[:kept]
	lower, upper := (len(values)-1)/2-below, len(values)/2-below
	if lower < 0 || upper >= len(near) || slices.ContainsFunc(near, math.IsNaN) {
		return 0, false
	}
	return middle(near, lower, upper), true
}

// count compiles to code without a branch.
func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// middle is the mean of the values of rank lower and upper, which are equal or
// adjacent. It reorders x.
func middle(x []float64, lower, upper int) float64 {
	place(x, upper)
	if lower == upper {
		return mean(x[upper], x[upper])
	}
	below := x[0]
	for _, v := range x[:upper] {
		if v > below {
			below = v
		}
	}
	return mean(below, x[upper])
}

func mean(a, b float64) float64 {
	if a != b {
		a = a/2 + b/2
	}
	if a == 0 {
		return 0 // not -0, which would depend on the order of the values
	}
	return a
}

// place puts the value of rank k at x[k], with nothing larger before it.
func place(x []float64, k int) {
	for tries := 4 * bits.Len(uint(len(x))); len(x) > 8 && tries > 0; tries-- {
		a, b, c := x[len(x)/4], x[len(x)/2], x[len(x)-len(x)/4]
		pivot := max(min(a, b), min(max(a, b), c))
		split := partition(x, pivot)
		if split == 0 { // the pivot is the least value: set all its copies aside
			if split = partition(x, math.Nextafter(pivot, math.Inf(1))); k < split {
				return
			}
		}
		if k < split {
			x = x[:split]
		} else {
			x, k = x[split:], k-split
		}
	}
	slices.Sort(x)
}

// partition moves the n values below pivot to the front, without a branch that
// depends on the data.
func partition(x []float64, pivot float64) (n int) {
	for i, v := range x {
		x[i], x[n] = x[n], v
		n += count(v < pivot)
	}
	return n
}
