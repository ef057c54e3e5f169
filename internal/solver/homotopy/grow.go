package homotopy

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

const (
	// A working set grows by up to leastGrowth columns at a time, or by half.
	leastGrowth = 32
	// slack is the share of lambda by which rounding may make a column seem to violate.
	slack = 1e-9
	// near is the share of lambda from which a column would likely cost another round.
	near = 0.85
)

// A grower adds to working sets.
type grower struct {
	candidates []int
}

// grow reports whether a column outside a set has a product with the residual above
// a positive lambda. If so it adds those with the largest, down to near it. It overwrites dots.
func (g *grower) grow(set *[]int, dots []float64, lambda float64) bool {
	for _, j := range *set {
		dots[j] = 0
	}
	lo, hi := kernel.Range(dots)
	worst, room := max(-lo, hi), max(leastGrowth, len(*set)/2)
	if !(worst > lambda*(1+slack)) {
		return false
	}
	// Lower the bar from the top, so that few columns pass it and need sorting.
	for bar := worst; len(g.candidates) < room/2 && bar > near*lambda || bar == worst; {
		bar = max(near*bar, near*lambda)
		g.candidates = kernel.Beyond(g.candidates[:0], 0, dots, dots, 1, 0, 0, bar)
	}
	if len(g.candidates) > room {
		slices.SortFunc(g.candidates, func(a, b int) int { return cmp.Or(cmp.Compare(math.Abs(dots[b]), math.Abs(dots[a])), a-b) })
	}
	*set = append(*set, g.candidates[:min(room, len(g.candidates))]...)
	return true
}
