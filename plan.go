package riata

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// A plan is a set of options that has been checked, with its defaults filled in.
type plan struct {
	Options
	penaltyKind
	features, outputs int
	// members lists the columns of each group, or is nil without groups.
	members  [][]int
	deadline time.Time
}

const (
	defaultTolerance   = 1e-7
	defaultLambdaCount = 100
	maxLambdaCount     = 100_000
)

func newPlan(o Options, features, outputs int) (*plan, error) {
	o.Family, o.Penalty, o.Solver = cmp.Or(o.Family, Gaussian), cmp.Or(o.Penalty, Lasso), cmp.Or(o.Solver, Auto)
	o.Scaling, o.Tolerance = cmp.Or(o.Scaling, MeanLoss), cmp.Or(o.Tolerance, defaultTolerance)
	p := &plan{Options: o, features: features, outputs: outputs}
	if o.TimeLimit > 0 {
		p.deadline = time.Now().Add(o.TimeLimit)
	}
	for _, check := range []func() error{p.checkFamily, p.checkPenalty, p.checkGroups, p.checkColumns,
		p.checkLambdas, p.checkBound, p.checkStopping, p.checkSolver} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *plan) outOfTime() bool { return !p.deadline.IsZero() && time.Now().After(p.deadline) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func checkChoice[T ~string](option string, value T, choices ...T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return badOption(option, "%q is not one of %s", value, strings.Join(names, ", "))
}

func (p *plan) checkFamily() error {
	switch {
	case p.GroupClasses && p.Family != Multinomial:
		return badOption("GroupClasses", "only the multinomial family has classes to group")
	case p.Ties != "" && p.Family != Cox:
		return badOption("Ties", "only the cox family has ties")
	case p.NoIntercept && p.Family == Cox:
		return badOption("NoIntercept", "the cox family has no intercept to leave out")
	case p.Family == Cox:
		p.Ties = cmp.Or(p.Ties, Efron)
		return checkChoice("Ties", p.Ties, Efron, Breslow)
	}
	return nil
}

// shared reports whether a column is selected for all outputs at once.
func (p *plan) shared() bool { return p.outputs > 1 && (p.Family == Gaussian || p.GroupClasses) }

func (p *plan) checkColumns() error {
	if len(p.PenaltyFactors) == 0 {
		p.PenaltyFactors = nil
	} else if len(p.PenaltyFactors) != p.features {
		return badOption("PenaltyFactors", "there are %d factors for %d columns", len(p.PenaltyFactors), p.features)
	}
	for j, factor := range p.PenaltyFactors {
		if !finite(factor) || factor < 0 {
			return badOption("PenaltyFactors", "the factor of column %d is %v; it must be finite and at least 0", j, factor)
		}
	}
	for _, members := range p.members {
		for _, j := range members {
			if p.factor(j) != p.factor(members[0]) {
				return badOption("PenaltyFactors", "columns %d and %d are in one group, so they need the same factor", members[0], j)
			}
		}
	}
	return cmp.Or(p.checkLimits("Lower", p.Lower, -1), p.checkLimits("Upper", p.Upper, 1))
}

func (p *plan) factor(j int) float64 {
	if p.PenaltyFactors == nil {
		return 1
	}
	return p.PenaltyFactors[j]
}

func (p *plan) checkLimits(option string, limits []float64, side float64) error {
	switch {
	case len(limits) == 0:
		return nil
	case len(limits) != 1 && len(limits) != p.features:
		return badOption(option, "there are %d limits for %d columns; give one, or one for each", len(limits), p.features)
	case p.members != nil || p.shared():
		return badOption(option, "limits apply to single coefficients, not to groups or to columns shared by several outputs")
	}
	for j, limit := range limits {
		if where := ""; !(side*limit >= 0) {
			if len(limits) > 1 {
				where = fmt.Sprintf(" on column %d", j)
			}
			return badOption(option, "the limit %v%s does not allow a coefficient of 0, where every path starts", limit, where)
		}
	}
	return nil
}

// limits returns those of column j, on the scale of the data.
func (p *plan) limits(j int) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if len(p.Lower) > 0 {
		lower = p.Lower[min(j, len(p.Lower)-1)]
	}
	if len(p.Upper) > 0 {
		upper = p.Upper[min(j, len(p.Upper)-1)]
	}
	return lower, upper
}

func (p *plan) checkLambdas() error {
	for _, lambda := range p.Lambdas {
		if !finite(lambda) || lambda < 0 {
			return badOption("Lambdas", "%v is not a finite number of at least 0", lambda)
		}
	}
	p.Lambdas = slices.SortedFunc(slices.Values(p.Lambdas), func(a, b float64) int { return cmp.Compare(b, a) })
	automatic := p.Lambdas == nil && p.Bound == nil
	switch {
	case p.LambdaCount < 0 || p.LambdaCount > maxLambdaCount:
		return badOption("LambdaCount", "%d is not from 1 to %d", p.LambdaCount, maxLambdaCount)
	case !(p.LambdaMinRatio >= 0 && p.LambdaMinRatio < 1):
		return badOption("LambdaMinRatio", "%v is not between 0 and 1", p.LambdaMinRatio)
	case !automatic && p.LambdaCount != 0:
		return badOption("LambdaCount", "it shapes the automatic grid, which Lambdas and Bound replace")
	case !automatic && p.LambdaMinRatio != 0:
		return badOption("LambdaMinRatio", "it shapes the automatic grid, which Lambdas and Bound replace")
	case p.MaxFeatures < 0:
		return badOption("MaxFeatures", "%d is negative", p.MaxFeatures)
	}
	return checkChoice("Scaling", p.Scaling, MeanLoss, HalfRSS, RSS)
}

func (p *plan) checkStopping() error {
	switch {
	case !(p.Tolerance > 0 && p.Tolerance < 1):
		return badOption("Tolerance", "%v is not between 0 and 1", p.Tolerance)
	case p.MaxIterations < 0:
		return badOption("MaxIterations", "%d is negative", p.MaxIterations)
	case p.TimeLimit < 0:
		return badOption("TimeLimit", "%v is negative", p.TimeLimit)
	case p.Threads < 0:
		return badOption("Threads", "%d is negative", p.Threads)
	case p.WarmStart != nil:
		if err := p.WarmStart.check(p.features, p.outputs); err != nil {
			return badOption("WarmStart", "%v", err)
		}
	}
	return nil
}
