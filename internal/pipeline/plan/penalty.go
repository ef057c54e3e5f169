package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Penalty is the penalty, with what applies to each column.
type Penalty struct {
	Kind           penalty.Kind
	Alpha          *float64
	Gamma          float64
	Groups         []int
	Orthonormalize bool
	Factors        []float64
	Lower, Upper   []float64

	// Members lists the columns of each group, once checked. It is nil without groups.
	Members [][]int
}

// Share returns Alpha, or 1 if the penalty has none.
func (p *Penalty) Share() float64 {
	if p.Alpha == nil {
		return 1
	}
	return *p.Alpha
}

// Function returns the penalty as a function of a magnitude.
func (p *Penalty) Function() penalty.Penalty { return p.Kind.Function(p.Share(), p.Gamma) }

// Selects reports whether the penalty can hold coefficients at exactly 0.
func (p *Penalty) Selects() bool { return p.Function().Threshold(1, 1) > 0 }

// Factor returns that of column j.
func (p *Penalty) Factor(j int) float64 {
	if p.Factors == nil {
		return 1
	}
	return p.Factors[j]
}

// Limited reports whether the user has set limits.
func (p *Penalty) Limited() bool { return len(p.Lower)+len(p.Upper) > 0 }

// Limits returns those of column j, on the scale of the data.
func (p *Penalty) Limits(j int) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if len(p.Lower) > 0 {
		lower = p.Lower[min(j, len(p.Lower)-1)]
	}
	if len(p.Upper) > 0 {
		upper = p.Upper[min(j, len(p.Upper)-1)]
	}
	return lower, upper
}

func (p *Plan) checkPenalty() error {
	q := &p.Penalty
	if q.Alpha != nil {
		if err := q.Kind.CheckAlpha(setting.Alpha, *q.Alpha); err != nil {
			return err
		}
		q.Alpha = new(*q.Alpha) // results must not point into the caller's memory
	} else if q.Kind.DefaultAlpha > 0 {
		q.Alpha = new(q.Kind.DefaultAlpha)
	}
	q.Gamma = cmp.Or(q.Gamma, q.Kind.DefaultGamma)
	if err := p.CheckGamma(setting.Gamma, q.Gamma); err != nil {
		return err
	}
	switch {
	case q.Kind.KeepsSigns && p.Outputs > 1:
		return message.BadOption(setting.Penalty, "the garrote needs a single output; the adaptive lasso is its counterpart for several")
	case q.Kind.WithinGroups && p.Shared():
		return message.BadOption(setting.Penalty, "the sparse group lasso selects single coefficients, so outputs cannot share their columns")
	}
	return nil
}

// CheckGamma refuses a gamma that was given in the setting from. The plan need not be checked.
func (p *Plan) CheckGamma(from setting.Setting, gamma float64) error {
	if err := p.Penalty.Kind.CheckGamma(from, gamma); err != nil {
		return err
	}
	if math.IsInf(p.Penalty.Kind.Function(1, gamma).Concavity(), 1) && !p.SingleSquares() {
		return message.BadOption(from, "a bridge exponent below 1 needs the gaussian family with one response, where each coordinate has an exact minimizer")
	}
	return nil
}

// maxOrthonormalGroup bounds a decomposition whose memory is quadratic in the group.
const maxOrthonormalGroup = 5000

func (p *Plan) checkGroups() error {
	q := &p.Penalty
	switch {
	case q.Orthonormalize && (!q.Kind.Grouped || q.Kind.WithinGroups):
		return message.BadOption(setting.Orthonormalize, "it applies to the group penalty only")
	case !q.Kind.Grouped && len(q.Groups) > 0:
		return message.BadOption(setting.Groups, "the %s penalty has no groups; group and sparse-group do", q.Kind.Name)
	case !q.Kind.Grouped:
		return nil
	case len(q.Groups) != p.Features:
		return message.BadOption(setting.Groups, "the %s penalty needs a group for each of the %d columns, and there are %d", q.Kind.Name, p.Features, len(q.Groups))
	}
	numbers := map[int]int{}
	for j, label := range q.Groups {
		g, seen := numbers[label]
		if !seen {
			g = len(q.Members)
			numbers[label], q.Members = g, append(q.Members, nil)
		}
		q.Members[g] = append(q.Members[g], j)
		if q.Orthonormalize && len(q.Members[g]) > maxOrthonormalGroup {
			return message.BadOption(setting.Orthonormalize, "it takes groups of at most %d columns, and that of %s has more", maxOrthonormalGroup, message.Column(j))
		}
	}
	return nil
}

func (p *Plan) checkFactors() error {
	q := &p.Penalty
	if len(q.Factors) == 0 {
		q.Factors = nil
	} else if len(q.Factors) != p.Features {
		return message.BadOption(setting.PenaltyFactors, "there are %d factors for %d columns", len(q.Factors), p.Features)
	}
	for j, factor := range q.Factors {
		if !vector.Finite(factor) || factor < 0 {
			return message.BadOption(setting.PenaltyFactors, "the factor of %s is %v; it must be finite and at least 0", message.Column(j), factor)
		}
	}
	for _, members := range q.Members {
		for _, j := range members {
			if q.Factor(j) != q.Factor(members[0]) {
				return message.BadOption(setting.PenaltyFactors, "%s and %s are in one group, so they need the same factor", message.Column(members[0]), message.Column(j))
			}
		}
	}
	return nil
}

func (p *Plan) checkLimits() error {
	return cmp.Or(p.checkSide(setting.Lower, p.Penalty.Lower, -1), p.checkSide(setting.Upper, p.Penalty.Upper, 1))
}

func (p *Plan) checkSide(side setting.Setting, limits []float64, sign float64) error {
	const excludesZero = "does not allow a coefficient of 0, where every path starts"
	j := slices.IndexFunc(limits, func(limit float64) bool { return !(sign*limit >= 0) })
	switch {
	case len(limits) == 0:
	case len(limits) != 1 && len(limits) != p.Features:
		return message.BadOption(side, "there are %d limits for %d columns; give one, or one for each", len(limits), p.Features)
	case p.Penalty.Members != nil || p.Shared():
		return message.BadOption(side, "limits apply to single coefficients, not to groups or to columns shared by several outputs")
	case j >= 0 && len(limits) == 1:
		return message.BadOption(side, "the limit %v "+excludesZero, limits[j])
	case j >= 0:
		return message.BadOption(side, "the limit %v on %s "+excludesZero, limits[j], message.Column(j))
	}
	return nil
}
