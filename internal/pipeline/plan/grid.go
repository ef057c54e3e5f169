package plan

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Grid says at which lambdas to solve.
type Grid struct {
	// Lambdas, once checked, fall, and are nil if none are given.
	Lambdas     []float64
	Count       int
	MinRatio    float64
	Scaling     string
	Bound       *float64
	MaxFeatures int
}

const (
	defaultCount = 100
	maxCount     = 100_000
)

// The scalings of the loss.
const (
	meanLoss = "mean"
	halfRSS  = "half-rss"
	rss      = "rss"
)

// Automatic reports whether the lambdas are ours to choose.
func (g *Grid) Automatic() bool { return g.Lambdas == nil && g.Bound == nil }

// Length returns that of the path, unless it ends early.
func (g *Grid) Length() int {
	if g.Bound != nil {
		return 1
	}
	return cmp.Or(len(g.Lambdas), g.Count, defaultCount)
}

// Unit returns the user's lambda for one of 1 on the mean loss, over rows of that total weight.
func (g *Grid) Unit(weight float64) float64 {
	return map[string]float64{meanLoss: 1, halfRSS: weight, rss: 2 * weight}[g.Scaling]
}

func (g *Grid) check() error {
	for _, lambda := range g.Lambdas {
		if !vector.Finite(lambda) || lambda < 0 {
			return message.BadOption(setting.Lambdas, "%v is not a finite number of at least 0", lambda)
		}
	}
	g.Lambdas = slices.SortedFunc(slices.Values(g.Lambdas), func(a, b float64) int { return cmp.Compare(b, a) })
	g.Scaling = cmp.Or(g.Scaling, meanLoss)
	const replaced = "it shapes the automatic grid, which %s and %s replace"
	switch {
	case g.Count < 0 || g.Count > maxCount:
		return message.BadOption(setting.LambdaCount, "%d is not from 1 to %d", g.Count, maxCount)
	case !(g.MinRatio >= 0 && g.MinRatio < 1):
		return message.BadOption(setting.LambdaMinRatio, "%v is not between 0 and 1", g.MinRatio)
	case !g.Automatic() && g.Count != 0:
		return message.BadOption(setting.LambdaCount, replaced, setting.Lambdas, setting.Bound)
	case !g.Automatic() && g.MinRatio != 0:
		return message.BadOption(setting.LambdaMinRatio, replaced, setting.Lambdas, setting.Bound)
	}
	return cmp.Or(option.NotNegative(setting.MaxFeatures, g.MaxFeatures), option.OneOf(setting.Scaling, g.Scaling, meanLoss, halfRSS, rss))
}

func (p *Plan) checkBound() error {
	switch bound := p.Grid.Bound; {
	case bound == nil:
	case !p.Penalty.Kind.Power || p.Penalty.Function().Concavity() > 0:
		return message.BadOption(setting.Bound, "the constrained form needs lasso, ridge, or bridge with an exponent of at least 1")
	case p.Grid.Lambdas != nil:
		return message.BadOption(setting.Bound, "it takes the place of %s, so give only one of the two", setting.Lambdas)
	case p.Relaxed():
		return message.BadOption(setting.Bound, "%s would move the solution outside the bound", setting.Relax)
	case !vector.Finite(*bound) || *bound < 0:
		return message.BadOption(setting.Bound, "%v is not a finite number of at least 0", *bound)
	case *bound == 0 && !p.Penalty.Selects():
		return message.BadOption(setting.Bound, "no finite %s shrinks every coefficient to 0 with this penalty; give a bound above 0", setting.Lambda)
	default:
		p.Grid.Bound = new(*bound) // results must not point into the caller's memory
	}
	return nil
}
