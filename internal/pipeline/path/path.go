// Package path solves one plan on one training set at each of its lambdas: it puts
// the penalty on the standardized problem, makes the grid, runs a solver with warm
// starts, refits if asked, and reports on the scale of the data.
package path

import (
	"cmp"
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A Path is a sequence of solutions at falling lambdas, for one share of the refit.
type Path struct {
	Plan      *plan.Plan
	Relax     float64
	Solutions []linear.Solution
	// Lambdas are those of the solutions on the mean loss, whatever the user's scaling.
	Lambdas []float64
	Notes   []message.Text

	Count       family.Count
	UsesOffset  bool
	Deviations  []float64
	NullLoss    float64
	Solver      string
	Certificate solve.Certificate
	// Status says why the last solve stopped.
	Status classic.Status
	// Spectrum is ridge's decomposition, if the request kept it.
	Spectrum *engine.Spectrum
}

// Converged reports whether every solution met the tolerance.
func (p *Path) Converged() bool {
	return !slices.ContainsFunc(p.Solutions, func(s linear.Solution) bool { return !s.Converged })
}

// Note adds a note, unless the path has it.
func (p *Path) Note(note message.Text) {
	if !p.HasNote(note) {
		p.Notes = append(p.Notes, note)
	}
}

// HasNote reports whether the path has the note.
func (p *Path) HasNote(note message.Text) bool {
	return slices.ContainsFunc(p.Notes, func(other message.Text) bool { return other.String() == note.String() })
}

// A Request says how to follow a Problem.
type Request struct {
	// FoldLambdas, if set, makes this a fold's path: it has exactly these lambdas,
	// on the mean loss, and starts cold.
	FoldLambdas []float64
	// KeepSpectrum asks for the decomposition of a problem that HasSpectrum.
	KeepSpectrum bool
	// Progress is told how many of the lambdas are solved.
	Progress func(done, total int)
	// Observe is that of a solve.Task.
	Observe func(classic.Iterate)
	// Ends, if set, sees the first of the paths after each solution, and may end them there.
	Ends func(*Path) bool
	// MaxRefit, if positive, leaves a solution with more columns than this unrelaxed.
	MaxRefit int
}

// Solve returns the problem's path once for each of the plan's Relaxes.
func Solve(ctx context.Context, q *Problem, request Request) ([]*Path, error) {
	r := &run{problem: q, plan: q.plan, request: request, isFold: request.FoldLambdas != nil}
	if err := r.start(ctx); err != nil {
		return nil, err
	}
	follow := r.followGrid
	if r.searchesBound() {
		follow = r.meetBound
	}
	if err := follow(ctx); err != nil {
		return nil, err
	}
	r.noteSeparation(ctx)
	r.noteLeak(ctx)
	return r.paths, ctx.Err()
}

// A run is the state of one call of Solve.
type run struct {
	problem *Problem
	plan    *plan.Plan
	request Request
	isFold  bool
	solver  solve.Solver
	paths   []*Path
	// last is the latest result that was recorded, as the solver gave it.
	last  engine.Result
	refit refit
	// separating is the columns of the latest refit that was found to have no minimum.
	separating []int
}

func (r *run) followGrid(ctx context.Context) error {
	lambdas, mostColumns := r.request.FoldLambdas, 0
	if !r.isFold {
		lambdas, mostColumns = grid(ctx, r.problem, r.solver), r.plan.Grid.MaxFeatures
	}
	if solver, ok := r.solver.(solve.Foreseer); ok {
		solver.Foresee(lambdas, mostColumns)
	}
	for k, lambda := range lambdas {
		result, err := r.solver.Solve(ctx, lambda)
		if err != nil {
			return err
		}
		more, err := r.record(ctx, lambda, result)
		if !more || r.request.Ends != nil && r.request.Ends(r.paths[0]) {
			return err
		}
		r.request.Progress(k+1, len(lambdas))
	}
	return nil
}

func (r *run) meetBound(ctx context.Context) error {
	result, lambda, err := solveBound(ctx, r.problem, r.solver.(solve.Sizer))
	if err == nil {
		_, err = r.record(ctx, lambda, result)
	}
	return err
}

func (r *run) searchesBound() bool { return r.plan.Grid.Bound != nil && !r.isFold }

// start builds the solver and the empty paths.
func (r *run) start(ctx context.Context) error {
	q, p := r.problem, r.plan
	method, err := solve.For(p)
	if err != nil {
		return err
	}
	task := solve.Task{Plan: p, Problem: &q.standard, Tolerance: p.Solving.Tolerance, Observe: r.request.Observe}
	spectrum := r.decompose(ctx, method)
	if r.searchesBound() {
		task.Tolerance = min(task.Tolerance, boundAccuracy/10)
	} else {
		task.Spectrum = spectrum
	}
	if r.solver, err = method.New(ctx, task); err != nil {
		return err
	}
	if p.Solving.WarmStart != nil && !r.isFold && q.bases == nil {
		r.solver.Load(q.point(p.Solving.WarmStart))
	}
	if !r.request.KeepSpectrum {
		spectrum = nil
	}
	for _, relax := range p.Relaxes {
		r.paths = append(r.paths, &Path{Plan: p, Relax: relax, Notes: slices.Clone(q.notes),
			Count: q.data.Count, UsesOffset: q.data.UsesOffset, Deviations: q.data.Problem.X.Deviation,
			NullLoss: r.solver.NullLoss(), Solver: method.Name, Certificate: r.solver.Certificate(), Spectrum: spectrum})
	}
	r.noteConstants()
	r.noteAbsentClasses()
	if method.Note != "" && r.solver.LambdaMax() > 0 {
		r.note("%s", method.Note)
	}
	return ctx.Err()
}

// decompose returns ridge's spectrum if it is asked for or pays, and otherwise nil.
// Only one that is asked for may outlast the time limit.
func (r *run) decompose(ctx context.Context, method solve.Method) *engine.Spectrum {
	standard, needed := &r.problem.standard, r.request.KeepSpectrum
	lambdas := cmp.Or(len(r.request.FoldLambdas), r.plan.Grid.Length())
	pays := method.Spectral && !r.searchesBound() && standard.HasSpectrum() && standard.SpectrumPays(lambdas)
	if !needed && !pays {
		return nil
	}
	return engine.NewSpectrum(standard, func() bool { return ctx.Err() != nil || !needed && r.plan.Solving.OutOfTime() })
}

// record adds a result to the paths, and reports whether they go on.
func (r *run) record(ctx context.Context, lambda float64, result solve.Result) (more bool, err error) {
	q, objective := r.problem, result.Loss+result.Penalty
	shown := lambda * r.plan.Grid.Unit(q.data.Count.Weight)
	if r.plan.Grid.Lambdas != nil && !r.isFold {
		shown = r.plan.Grid.Lambdas[len(r.paths[0].Lambdas)]
	}
	penalized := result.Result
	penalized.Point = q.unwhiten(result.Point)
	if more, err = r.admit(shown, penalized); !more {
		return false, err
	}
	r.last = result.Result
	refits := r.plan.Relaxed() && (r.request.MaxRefit == 0 || len(penalized.Columns) <= r.request.MaxRefit)
	if refits {
		if err := r.relax(ctx, penalized); err != nil {
			return false, err
		}
	}
	for _, p := range r.paths {
		blended := penalized
		if refits {
			blended = r.refit.blend(penalized, p.Relax)
		}
		s := q.solution(blended.Point, lambda)
		s.Lambda, s.Loss, s.Objective = shown, blended.Loss, objective
		s.Gap, s.Converged, s.Iterations = blended.Gap, blended.Converged, blended.Iterations
		if err := s.Check(r.plan.Features, r.plan.Outputs); err != nil {
			return false, message.Errorf("the fit at %s %.4g overflowed (%w); rescale the data", setting.Lambda, shown, err)
		}
		p.Solutions, p.Lambdas, p.Status = append(p.Solutions, s), append(p.Lambdas, lambda), result.Status
	}
	return true, nil
}

// admit reports whether the path may include a result, and notes why not. A fold's
// path includes every one.
func (r *run) admit(lambda float64, result engine.Result) (bool, error) {
	first, limit := len(r.paths[0].Solutions) == 0, r.plan.Grid.MaxFeatures
	if used := len(result.Columns); !r.isFold && limit > 0 && used > limit {
		if first {
			return false, message.BadOption(setting.MaxFeatures, "the first solution already uses %d predictors", used)
		}
		r.note("the path ends early: at %s %.4g it would use %d predictors, more than %s", setting.Lambda, lambda, used, setting.MaxFeatures)
		return false, nil
	}
	if !r.isFold && r.plan.Grid.Lambdas == nil && !first && r.problem.runsAway(result, r.solver.NullLoss()) {
		r.note("the path ends early: at %s %.4g the predictors separate the outcomes, and this penalty lets the coefficients grow without bound", setting.Lambda, lambda)
		return false, nil
	}
	return true, nil
}

// relax brings the refit up to date. If some columns separate, so do any that include
// them, so a refit is only tested if it fails to converge or is about to lose a column.
func (r *run) relax(ctx context.Context, penalized engine.Result) error {
	if r.separating == nil && !includes(penalized.Columns, r.refit.columns) {
		r.testRefit(ctx)
	}
	err := r.refit.update(ctx, r.problem, penalized)
	if err == nil && !r.refit.result.Converged {
		r.testRefit(ctx)
	}
	return err
}

// testRefit finds out whether the refit has a minimum, and notes if not.
func (r *run) testRefit(ctx context.Context) {
	q, f := r.problem, &r.refit
	f.separated = r.separating != nil && includes(f.columns, r.separating) ||
		q.separated(ctx, q.data.Problem.X, f.result, r.solver.NullLoss(), q.withinLimits)
	if f.separated {
		r.separating = f.columns
		r.note("in some unpenalized refits the predictors separate the outcomes, so the size of the largest coefficients there means nothing")
	}
}

// includes reports whether one increasing list has all of another.
func includes(all, some []int) bool {
	return !slices.ContainsFunc(some, func(j int) bool {
		_, found := slices.BinarySearch(all, j)
		return !found
	})
}
