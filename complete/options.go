package complete

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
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

// Options describe a fit. The zero value chooses lambda on held-out cells. A bad
// field is a [github.com/riata-solver/riata.OptionError], reported ahead of any
// fault in the matrix.
type Options struct {
	// Lambdas are the positive weights of the nuclear norm to try. By default
	// they fall from Model.LambdaMax until held-out error stops improving.
	Lambdas []float64
	// NoCenter fixes the mean and the offsets at 0.
	NoCenter bool
	// OffsetPenalty shrinks each offset as that many extra cells at the mean
	// would. The default is 5.
	OffsetPenalty float64
	// MaxRank caps the rank of X. By default there is no cap, but on a large matrix
	// the automatic lambdas end, with a note, before the rank takes much memory.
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
	// Progress, if set, is told how many of the fits are done, those to held-out
	// cells included. Without Lambdas the total is an estimate until the last call.
	Progress func(done, total int)
}

func (o Options) check() error {
	for _, lambda := range o.Lambdas {
		if !(lambda > 0) || math.IsInf(lambda, 0) {
			return message.BadOption(setting.Lambdas, "%v is not positive and finite", lambda)
		}
	}
	switch {
	case o.OffsetPenalty != 0 && !(o.OffsetPenalty >= 1e-6 && o.OffsetPenalty <= 1e12):
		return message.BadOption(setting.OffsetPenalty, "%v is not between 1e-6 and 1e12", o.OffsetPenalty)
	case o.Solver != "" && o.Solver != Auto && o.Solver != SoftImpute:
		return message.BadOption(setting.Solver, "%q is not %s or %s", o.Solver, Auto, SoftImpute)
	}
	return cmp.Or(option.NotNegative(setting.MaxRank, o.MaxRank), option.Gap(o.Tolerance),
		option.NotNegative(setting.MaxIterations, o.MaxIterations), option.NotNegative(setting.Threads, o.Threads))
}

// noCap is the MaxRank of a caller who gave none.
const noCap = math.MaxInt

// resolved fills in the defaults and puts the lambdas in decreasing order.
func (o Options) resolved() (Options, error) {
	if err := o.check(); err != nil {
		return o, err
	}
	o.Lambdas = slices.Compact(slices.Sorted(slices.Values(o.Lambdas)))
	slices.Reverse(o.Lambdas)
	o.OffsetPenalty = cmp.Or(o.OffsetPenalty, 5)
	o.MaxRank = cmp.Or(min(o.MaxRank, math.MaxInt32), noCap)
	o.Solver = cmp.Or(o.Solver, Auto)
	o.Tolerance = cmp.Or(o.Tolerance, 1e-4)
	o.MaxIterations = cmp.Or(o.MaxIterations, 10000)
	return o, nil
}

func (o Options) report(done, total int) {
	if o.Progress != nil {
		o.Progress(done, total)
	}
}
