// Package glmnet fits and cross-validates elastic nets by the conventions of the R package
// glmnet, so that its scripts keep their results. The solver and the certificate are Riata's.
//
// The conventions are the grid and its early end, the scales of the penalty and of the
// columns, folds that follow their own grids, and interpolation between lambdas.
package glmnet

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/plan"
)

// A Model is a family, as glmnet knows it.
type Model struct {
	Family       string
	GroupClasses bool
	Power, Theta float64
	// General is set for a family that was given as an object of R's. Its ridge term never
	// follows the response's scale, and its scores are those of a single mean.
	General bool `json:"general"`
}

// Settings are glmnet's arguments. Those with no tag are named as in riata.Options.
type Settings struct {
	Model
	Alpha float64

	Lambdas        []float64
	LambdaCount    int
	LambdaMinRatio float64
	End            End `json:"end"`

	NoIntercept, NoStandardize bool
	StandardizeResponses       bool `json:"standardize_responses"`
	// PenaltyFactors are rescaled to sum to the number of columns. An infinite one excludes its column.
	PenaltyFactors []float64
	Lower, Upper   []float64

	// MaxRefit, if positive, asks for the unpenalized refit of each solution with at most that many columns.
	MaxRefit  int `json:"max_refit"`
	Tolerance float64
	Threads   int
}

const (
	// leastAlpha stands in for a smaller one at the top of the grid, which for ridge would be infinite.
	leastAlpha = 1e-3
	// leastTolerance is about where rounding can stop a gap. Scripts ask for far less, of a looser rule.
	leastTolerance = 1e-10
)

func (m Model) family() (family.Family, error) {
	parameters := family.Parameters{GroupClasses: m.GroupClasses, Power: m.Power, Theta: m.Theta}
	if f := family.Find(m.Family); f != nil && f.Traits().Target == family.Survival {
		parameters.Ties = "breslow"
	}
	return family.New(m.Family, parameters)
}

// plan returns the checked plan that each fit starts from. It has no penalty factors.
func (s *Settings) plan(f family.Family, features, outputs int) (*plan.Plan, error) {
	if !(s.Tolerance > 0) {
		return nil, message.BadOption(setting.Tolerance, "%v is not above 0", s.Tolerance)
	}
	if s.Lambdas != nil && len(s.Lambdas) == 0 {
		return nil, message.BadOption(setting.Lambdas, "it is empty")
	}
	net, err := penalty.Find("enet")
	if err != nil {
		return nil, err
	}
	p := plan.Plan{Family: f, Features: features, Outputs: outputs, NoIntercept: s.NoIntercept, NoStandardize: s.NoStandardize || s.NoIntercept,
		Penalty: plan.Penalty{Kind: net, Alpha: &s.Alpha, Lower: s.Lower, Upper: s.Upper},
		Grid:    plan.Grid{Lambdas: s.Lambdas}, Relaxes: []float64{0},
		Solving: plan.Solving{Tolerance: max(s.Tolerance, leastTolerance), Threads: s.Threads}}
	if s.Lambdas == nil {
		p.Grid.Count, p.Grid.MinRatio = s.LambdaCount, max(s.LambdaMinRatio, s.End.LeastRatio)
		if !(s.LambdaMinRatio >= 0) || s.LambdaCount < 1 {
			return nil, message.BadOption(setting.LambdaCount, "it must be at least 1, and %s at least 0", setting.LambdaMinRatio)
		}
	}
	checked, err := p.Checked()
	if err == nil && s.MaxRefit > 0 {
		checked.Relaxes = []float64{0, 1}
	}
	return checked, err
}

// rescale returns factors that sum to their number, where an excluded column counts as 1.
func rescale(given []float64, features int) (factors []float64, excluded []int, err error) {
	if given == nil {
		return nil, nil, nil
	}
	if len(given) != features {
		return nil, nil, message.BadOption(setting.PenaltyFactors, "there are %d factors for %d columns", len(given), features)
	}
	factors = slices.Clone(given)
	for j, factor := range factors {
		if !(factor >= 0) {
			return nil, nil, message.BadOption(setting.PenaltyFactors, "the factor of %s is %v; it must be at least 0", message.Column(j), factor)
		} else if math.IsInf(factor, 1) {
			factors[j], excluded = 1, append(excluded, j)
		}
	}
	sum := kernel.Sum(factors)
	if sum == 0 {
		return nil, nil, message.BadOption(setting.PenaltyFactors, "every factor is 0; for no penalty, give %s", setting.Lambdas.To(0))
	}
	kernel.Affine(factors, factors, 0, float64(features)/sum)
	return factors, excluded, nil
}
