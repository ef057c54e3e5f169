// Package plan checks the options of a path, and fills in their defaults. The fields
// of its types are those of riata.Options, where they are documented.
package plan

import (
	"cmp"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Plan is what to fit, at which lambdas and how, for data of a known shape. Its
// methods are for one that [Plan.Checked] has returned.
type Plan struct {
	Family            family.Family
	Features, Outputs int

	NoIntercept, NoStandardize bool
	Screen                     int

	Penalty Penalty
	Grid    Grid
	// Relaxes lists shares of the unpenalized refit. The path is recorded once for each.
	Relaxes []float64
	Solving Solving
}

// Solving says which solver runs, from where, and for how long.
type Solving struct {
	Solver        string
	Tolerance     float64
	MaxIterations int
	TimeLimit     time.Duration
	WarmStart     *linear.Solution
	Threads       int
	Seed          uint64

	// Deadline is the end of the TimeLimit, which starts when the plan is checked.
	Deadline time.Time
}

const defaultTolerance = 1e-7

// Checked returns the plan with its defaults filled in.
func (p Plan) Checked() (*Plan, error) {
	for _, check := range []func() error{p.checkIntercept, p.checkScreen, p.checkPenalty, p.checkRelaxes, p.checkGroups,
		p.checkFactors, p.checkLimits, p.Grid.check, p.checkBound, p.checkSolving} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return &p, nil
}

// SingleSquares reports whether the loss is the squared error of one response.
func (p *Plan) SingleSquares() bool { return p.Family.Traits().LeastSquares && p.Outputs == 1 }

// Shared reports whether a column is selected for all outputs at once.
func (p *Plan) Shared() bool {
	return p.Outputs > 1 && (p.Family.Traits().Target == family.Numbers || p.Family.Parameters().GroupClasses)
}

// Relaxed reports whether the path needs the unpenalized refit.
func (p *Plan) Relaxed() bool { return slices.Max(p.Relaxes) > 0 }

// OutOfTime reports whether the deadline has passed.
func (s *Solving) OutOfTime() bool { return !s.Deadline.IsZero() && time.Now().After(s.Deadline) }

func (p *Plan) checkIntercept() error {
	if traits := p.Family.Traits(); p.NoIntercept && !traits.Intercept {
		return message.BadOption(setting.NoIntercept, "the %s family has no intercept to leave out", traits.Name)
	}
	return nil
}

func (p *Plan) checkScreen() error { return option.NotNegative(setting.Screen, p.Screen) }

func (p *Plan) checkRelaxes() error {
	for _, relax := range p.Relaxes {
		if err := p.CheckRelax(setting.Relax, relax); err != nil {
			return err
		}
	}
	return nil
}

// CheckRelax refuses a share of the refit that was given in the setting from.
func (p *Plan) CheckRelax(from setting.Setting, relax float64) error {
	switch {
	case !(relax >= 0 && relax <= 1):
		return message.BadOption(from, "%v is not from 0 to 1", relax)
	case relax > 0 && !p.Penalty.Selects():
		return message.BadOption(from, "this penalty keeps every column, so there is no selection to refit")
	}
	return nil
}

func (p *Plan) checkSolving() error {
	s := &p.Solving
	err := cmp.Or(option.Gap(s.Tolerance), option.NotNegative(setting.MaxIterations, s.MaxIterations),
		option.NotNegative(setting.TimeLimit, s.TimeLimit), option.NotNegative(setting.Threads, s.Threads))
	if err != nil {
		return err
	}
	s.Tolerance = cmp.Or(s.Tolerance, defaultTolerance)
	if s.TimeLimit > 0 {
		s.Deadline = time.Now().Add(s.TimeLimit)
	}
	if s.WarmStart != nil {
		if err := s.WarmStart.Check(p.Features, p.Outputs); err != nil {
			return message.BadOption(setting.WarmStart, "%v", err)
		}
	}
	return nil
}
