// Package precision solves the graphical lasso on one connected component:
//
//	min over positive definite T of -log det T + trace(S T) + sum over i != j of Bound_ij |T_ij|
//
// It ascends the dual, which is to maximize log det W over the W that have the
// diagonal of S and are within Bound of it elsewhere. The best row of W, given the
// others, comes from a lasso on them (Banerjee, El Ghaoui and d'Aspremont 2008). A
// sweep of all rows costs one product of the sparse T with the dense W, and the
// sweeps are over-relaxed.
package precision

import (
	"context"
	"fmt"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Forbidden is the Bound of an entry that must be 0.
const Forbidden = 1e300

// A Problem has whole symmetric matrices, which are only read.
type Problem struct {
	// S has a unit diagonal.
	S [][]float64
	// Bound is from 0 to Forbidden. Its diagonal is ignored, so equal rows may share memory.
	Bound [][]float64
	// Deficit is 0 if S is positive semidefinite, and else at least minus its least eigenvalue.
	Deficit float64
	// Tolerance is the duality gap to reach, for each variable.
	Tolerance float64
	MaxSweeps int
	// Deadline, unless it is zero, ends the sweeps once there has been one.
	Deadline time.Time
}

// An Entry is one of T, with Row <= Column.
type Entry struct {
	Row, Column int
	Value       float64
}

// A Fit is a positive definite T.
type Fit struct {
	// Entries are the non-zeros, by row and then by column.
	Entries                    []Entry
	LogDet, Objective, Penalty float64
	// Gap bounds the distance of the objective from its minimum. It is infinite if
	// the solver was stopped before it had a dual point.
	Gap    float64
	Sweeps int

	dual *dual // for a warm start; nil if the fit did not converge
}

// A SingularError says that the objective has no minimum within the reach of float64.
type SingularError struct {
	// Variable is one that the others explain entirely.
	Variable int
}

func (e *SingularError) Error() string {
	return fmt.Sprintf("variable %d is a linear function of others", e.Variable)
}

// Solve returns the best fit that it reached, which has converged if its Gap is
// within the Tolerance times the number of variables.
func Solve(ctx context.Context, team *parallel.Team, problem Problem, warm Start) (*Fit, error) {
	if problem.unpenalized() {
		return problem.invert(team)
	}
	s := &solver{Problem: problem, team: team, dual: newDual(len(problem.S)), retained: hasty}
	s.start(warm)
	return s.run(ctx)
}

type solver struct {
	Problem
	*dual
	team   *parallel.Team
	relax  relaxation
	sweeps int
	// retained is the least share of a regression's variance that one update leaves.
	retained float64
	work     *square // the certificate's scratch
}

// From outside the bounds, haste can pin W against a singular matrix though there is a
// solution. So the verdict of none waits for a second attempt, as careful as the size allows.
const hasty = 0.25

func careful(size int) float64 { return 1 - min(0.1, max(0.005, float64(size)/4000)) }

// leastVariance is the least share of a variable's variance that may be left unexplained.
const leastVariance = 1e-12

// plainShare is the share of the goal that the plain gap should reach. The rest is for
// what clipping costs an outside check in second order, which grows with T's condition.
const plainShare = 0.7

func (s *solver) run(ctx context.Context) (*Fit, error) {
	goal := s.Tolerance * float64(len(s.S))
	sweeper, watch := s.newSweeper(), newWatch(goal, 0)
	for s.sweeps < s.MaxSweeps && !s.late() {
		violation := sweeper.sweep(ctx)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.sweeps++
		weakest, inflated := s.inspect()
		singular := !(s.regressions[weakest].variance >= leastVariance)
		switch {
		case singular && s.retained == hasty:
			s.relax.abandoned = s.relax.factor > 1
			s.retained = careful(len(s.S))
			s.start(Start{})
			fallthrough
		case !singular && inflated:
			s.relax.restart()
			watch = newWatch(goal, s.sweeps)
			continue
		case singular:
			return nil, &SingularError{weakest}
		case violation == 0 && s.sweeps == 1: // a cold start has nothing to measure
			continue
		}
		expected := violation * s.relax.observe(violation)
		stalled := watch.stalled(s.sweeps, violation, s.relax.factor)
		if !stalled && !watch.due(s.sweeps, expected) {
			continue
		}
		t := s.primal()
		tight, gap := s.certify(t)
		spent := stalled || watch.polished(s.sweeps, tight, t)
		if spent && !(gap <= goal) {
			gap = tight
		}
		if gap <= goal*plainShare || spent && gap <= goal {
			if logDet, ok := s.logDet(t); ok {
				return s.fit(t, logDet, gap, true), nil
			}
		}
		watch.missed(s.sweeps, expected, gap/plainShare)
	}
	return s.salvage(goal), nil
}

func (s *solver) late() bool {
	return s.sweeps > 0 && !s.Deadline.IsZero() && time.Now().After(s.Deadline)
}

func (s *solver) fit(t sparse, logDet, gap float64, converged bool) *Fit {
	f := &Fit{Entries: t.upper(), LogDet: logDet, Gap: gap, Sweeps: s.sweeps}
	f.Objective, f.Penalty = s.objective(t, logDet)
	if converged {
		f.dual = s.dual
	}
	return f
}
