package complete

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Solver names an algorithm. Both reach the same optimum.
type Solver string

const (
	// Auto works on the factors of X, in memory proportional to the observed
	// cells plus (rows + columns) times the rank.
	Auto Solver = "auto"
	// SoftImpute is plain proximal gradient with singular value thresholding.
	// It forms the whole matrix, and serves as the reference on small ones.
	SoftImpute Solver = "soft-impute"
)

// Options controls a fit. The zero value is ready to use.
type Options struct {
	// Lambdas are the positive weights of the nuclear norm to try. By default
	// they fall from Model.LambdaMax until held-out error stops improving.
	Lambdas []float64
	// NoCenter fixes the mean and the offsets at 0.
	NoCenter bool
	// OffsetPenalty shrinks each offset as that many extra cells at the mean
	// would. The default is 5.
	OffsetPenalty float64
	// MaxRank caps the rank of X. By default there is no cap.
	MaxRank int
	// Solver is Auto by default.
	Solver Solver
	// Tolerance is the relative duality gap to reach, by default 1e-4.
	Tolerance float64
	// MaxIterations limits the steps at each lambda, by default to 10000.
	MaxIterations int
	// Threads limits the cores used. By default all are.
	Threads int
	// Seed picks the held-out cells and the random starts of the certificate.
	Seed uint64
	// Progress, if set, is called after each lambda tried on held-out cells.
	Progress func(Trial)
}

// Validate reports the first option that is out of range.
func (o Options) Validate() error {
	for _, lambda := range o.Lambdas {
		if !(lambda > 0) || math.IsInf(lambda, 0) {
			return fmt.Errorf("lambda must be positive and finite, not %v", lambda)
		}
	}
	switch {
	case o.OffsetPenalty != 0 && !(o.OffsetPenalty >= 1e-6 && o.OffsetPenalty <= 1e12):
		return fmt.Errorf("the offset penalty must be between 1e-6 and 1e12, not %v", o.OffsetPenalty)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return fmt.Errorf("the tolerance must be between 0 and 1, not %v", o.Tolerance)
	case o.MaxRank < 0:
		return fmt.Errorf("the rank cap must not be negative, but is %d", o.MaxRank)
	case o.MaxIterations < 0:
		return fmt.Errorf("the iteration limit must not be negative, but is %d", o.MaxIterations)
	case o.Threads < 0:
		return fmt.Errorf("the thread count must not be negative, but is %d", o.Threads)
	case o.Solver != "" && o.Solver != Auto && o.Solver != SoftImpute:
		return fmt.Errorf("unknown solver %q: use %s or %s", o.Solver, Auto, SoftImpute)
	}
	return nil
}

// resolved fills in the defaults and puts the lambdas in decreasing order.
func (o Options) resolved() (Options, error) {
	if err := o.Validate(); err != nil {
		return o, err
	}
	o.Lambdas = slices.Compact(slices.Sorted(slices.Values(o.Lambdas)))
	slices.Reverse(o.Lambdas)
	o.OffsetPenalty = cmp.Or(o.OffsetPenalty, 5)
	o.MaxRank = cmp.Or(o.MaxRank, math.MaxInt)
	o.Solver = cmp.Or(o.Solver, Auto)
	o.Tolerance = cmp.Or(o.Tolerance, 1e-4)
	o.MaxIterations = cmp.Or(o.MaxIterations, 10000)
	return o, nil
}
