package riata

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/penalty"
)

// A penaltyKind says which options a Penalty takes and what it is made of.
type penaltyKind struct {
	defaultAlpha float64 // 0 if it takes no Alpha
	// Gamma must be above gammaAbove. It has no default if defaultGamma is 0.
	takesGamma               bool
	defaultGamma, gammaAbove float64
	grouped                  bool
	// adapts is set if the factors come from an initial estimate.
	adapts bool
	build  func(alpha, gamma float64) penalty.Penalty
}

func elasticNet(alpha, _ float64) penalty.Penalty { return penalty.ElasticNet{Alpha: alpha} }
func lasso(_, _ float64) penalty.Penalty          { return penalty.ElasticNet{Alpha: 1} }
func ridge(_, _ float64) penalty.Penalty          { return penalty.ElasticNet{} }
func mcp(alpha, gamma float64) penalty.Penalty    { return penalty.MCP{Alpha: alpha, Gamma: gamma} }
func scad(alpha, gamma float64) penalty.Penalty   { return penalty.SCAD{Alpha: alpha, Gamma: gamma} }

func bridge(_, gamma float64) penalty.Penalty {
	if gamma == 1 {
		return lasso(0, 0)
	}
	return penalty.Bridge{Gamma: gamma}
}

var penaltyKinds = map[Penalty]penaltyKind{
	Lasso:       {build: lasso},
	Ridge:       {build: ridge},
	ElasticNet:  {build: elasticNet, defaultAlpha: 0.5},
	Bridge:      {build: bridge, takesGamma: true},
	Garrote:     {build: lasso, adapts: true},
	Adaptive:    {build: elasticNet, defaultAlpha: 1, adapts: true},
	Group:       {build: elasticNet, defaultAlpha: 1, grouped: true},
	SparseGroup: {build: lasso, defaultAlpha: 0.5, grouped: true},
	MCP:         {build: mcp, defaultAlpha: 1, takesGamma: true, defaultGamma: 3, gammaAbove: 1},
	SCAD:        {build: scad, defaultAlpha: 1, takesGamma: true, defaultGamma: 3.7, gammaAbove: 2},
}

// maxBridgeExponent keeps powers of coefficients within the range of float64.
const maxBridgeExponent = 20

func (p *plan) alpha() float64 {
	if p.Alpha == nil {
		return 1
	}
	return *p.Alpha
}

// function returns the penalty as a function of a magnitude.
func (p *plan) function() penalty.Penalty {
	if p.alpha() == 0 && p.takesGamma { // only the ridge share is left
		return ridge(0, 0)
	}
	return p.build(p.alpha(), p.Gamma)
}

// selects reports whether the penalty can hold coefficients at exactly 0.
func (p *plan) selects() bool { return p.function().Threshold(1, 1) > 0 }

func (p *plan) checkPenalty() error {
	if err := checkChoice("Penalty", p.Penalty, slices.Sorted(maps.Keys(penaltyKinds))...); err != nil {
		return err
	}
	p.penaltyKind = penaltyKinds[p.Penalty]
	if err := cmp.Or(p.checkAlpha(), p.checkGamma()); err != nil {
		return err
	}
	switch {
	case math.IsInf(p.function().Concavity(), 1) && (p.Family != Gaussian || p.outputs > 1):
		return badOption("Gamma", "a bridge exponent below 1 needs the gaussian family with one response, where each coordinate has an exact minimizer")
	case p.Penalty == Garrote && p.outputs > 1:
		return badOption("Penalty", "the garrote needs a single output; the adaptive lasso is its counterpart for several")
	case p.Penalty == SparseGroup && p.shared():
		return badOption("Penalty", "the sparse group lasso selects single coefficients, so outputs cannot share their columns")
	}
	return p.checkRelax("Relax", p.Relax)
}

func (p *plan) checkRelax(option string, relax float64) error {
	switch {
	case !(relax >= 0 && relax <= 1):
		return badOption(option, "%v is not from 0 to 1", relax)
	case relax > 0 && !p.selects():
		return badOption(option, "this penalty keeps every column, so there is no selection to refit")
	}
	return nil
}

func (p *plan) checkAlpha() error {
	switch {
	case p.Alpha == nil && p.defaultAlpha == 0:
	case p.Alpha == nil:
		p.Alpha = new(p.defaultAlpha)
	case p.defaultAlpha == 0:
		return badOption("Alpha", "the %s penalty has no alpha; enet mixes lasso and ridge", p.Penalty)
	case !(*p.Alpha >= 0 && *p.Alpha <= 1):
		return badOption("Alpha", "%v is not from 0 to 1", *p.Alpha)
	default:
		p.Alpha = new(*p.Alpha) // results must not point into the caller's memory
	}
	return nil
}

func (p *plan) checkGamma() error {
	p.Gamma = cmp.Or(p.Gamma, p.defaultGamma)
	switch {
	case !p.takesGamma && p.Gamma != 0:
		return badOption("Gamma", "the %s penalty has no gamma; bridge, mcp and scad do", p.Penalty)
	case p.takesGamma && !(p.Gamma > p.gammaAbove && finite(p.Gamma)):
		return badOption("Gamma", "the %s penalty needs a finite gamma above %v", p.Penalty, p.gammaAbove)
	case p.Penalty == Bridge && p.Gamma > maxBridgeExponent:
		return badOption("Gamma", "a bridge exponent above %d would overflow; Lower and Upper give its limit, a box", maxBridgeExponent)
	}
	return nil
}

// maxOrthonormalGroup bounds a decomposition whose memory is quadratic in the group.
const maxOrthonormalGroup = 5000

func (p *plan) checkGroups() error {
	switch {
	case p.Orthonormalize && p.Penalty != Group:
		return badOption("Orthonormalize", "it applies to the group penalty only")
	case !p.grouped && len(p.Groups) > 0:
		return badOption("Groups", "the %s penalty has no groups; group and sparse-group do", p.Penalty)
	case !p.grouped:
		return nil
	case len(p.Groups) != p.features:
		return badOption("Groups", "the %s penalty needs a group for each of the %d columns, and there are %d", p.Penalty, p.features, len(p.Groups))
	}
	numbers := map[int]int{}
	for j, label := range p.Groups {
		if _, seen := numbers[label]; !seen {
			numbers[label], p.members = len(p.members), append(p.members, nil)
		}
		p.members[numbers[label]] = append(p.members[numbers[label]], j)
		if p.Orthonormalize && len(p.members[numbers[label]]) > maxOrthonormalGroup {
			return badOption("Orthonormalize", "it takes groups of at most %d columns, and that of column %d has more", maxOrthonormalGroup, j)
		}
	}
	return nil
}
