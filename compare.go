package riata

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/solver/classic"
)

// A Comparison holds the runs of several solvers on one problem.
type Comparison struct {
	Lambda      float64     `json:"lambda"`
	Scaling     Scaling     `json:"scaling"`
	Certificate Certificate `json:"certificate"`
	Tolerance   float64     `json:"tolerance"`
	// Best is the least objective that any run reached.
	Best float64 `json:"best"`
	Runs []Run   `json:"runs"`
	// Notes are those of the runs' paths.
	Notes []string `json:"notes,omitempty"`
}

// Status says why a [Run] ended.
type Status string

// The statuses.
const (
	Converged      Status = "converged"
	TimeLimit      Status = "time limit"
	IterationLimit Status = "iteration limit"
	Stalled        Status = "stalled" // no step helped
)

// A Run is the work of one solver, from a cold start.
type Run struct {
	Solver Solver `json:"solver"`
	// Iterate describes the solver's answer, with its total iterations and time.
	Iterate
	Converged bool   `json:"converged"`
	Status    Status `json:"status"`
	// Trace has the start, each of the first 100 iterates, and then one for every
	// 2% more iterations. That of Auto has its answer alone.
	Trace []Iterate `json:"trace"`
}

// An Iterate is one point of a [Run]. Its objective and gap are those of the
// problem as posed, even for a solver that smooths it.
type Iterate struct {
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Objective  float64 `json:"objective"`
	Gap        float64 `json:"gap"`
	NonZeros   int     `json:"nonzeros"`
}

// Compare runs solvers in turn on one problem, at the one positive lambda in the
// options. With none named, it runs [Auto] and every classic algorithm that
// solves that problem. TimeLimit and MaxIterations apply to each run, and one
// that misses the tolerance is no error. Progress counts the runs.
func Compare(ctx context.Context, data Data, options Options, solvers ...Solver) (*Comparison, error) {
	solvers, err := rivals(data, options, solvers)
	if err != nil {
		return nil, err
	}
	c, counter := &Comparison{Lambda: options.Lambdas[0], Best: math.Inf(1)}, &progress{report: options.Progress, total: len(solvers)}
	for _, solver := range solvers {
		r := &recorder{start: time.Now()}
		options.Solver, options.recorder, options.Progress = solver, r, nil
		path, err := FitPath(ctx, data, options)
		if err != nil {
			return nil, err
		}
		c.add(path, r.finish(path, options))
		counter.advance(1)
	}
	return c, nil
}

// rivals returns the solvers to run, and refuses what it can before the first starts.
func rivals(data Data, options Options, named []Solver) (solvers []Solver, err error) {
	defer recoverAsError(&err)
	switch {
	case len(options.Lambdas) != 1 || !(options.Lambdas[0] > 0):
		return nil, badOption("Lambdas", "a comparison needs exactly one, above 0")
	case options.Solver != "":
		return nil, badOption("Solver", "a comparison takes its solvers as arguments")
	case options.WarmStart != nil:
		return nil, badOption("WarmStart", "a comparison starts every solver cold")
	case options.Relax != 0:
		return nil, badOption("Relax", "a comparison has no refit")
	}
	outputs, err := data.check(cmp.Or(options.Family, Gaussian))
	if err != nil {
		return nil, err
	}
	_, features := data.X.Dims()
	candidates := named
	if len(named) == 0 {
		candidates = Solvers()
	}
	for _, options.Solver = range candidates {
		// Coordinate descent takes every problem that any classic algorithm does.
		if _, err := newPlan(options, features, outputs); err == nil {
			solvers = append(solvers, options.Solver)
		} else if len(named) > 0 || options.Solver == Auto || options.Solver == CyclicCD {
			return nil, err
		}
	}
	return solvers, nil
}

func (c *Comparison) add(path *Path, run Run) {
	c.Scaling, c.Certificate, c.Tolerance = path.Scaling, path.Certificate, path.Tolerance
	c.Runs, c.Best = append(c.Runs, run), min(c.Best, run.Objective)
	for _, note := range path.Notes {
		if !slices.Contains(c.Notes, note) {
			c.Notes = append(c.Notes, note)
		}
	}
}

// A recorder follows one run of a comparison.
type recorder struct {
	start  time.Time
	trace  []Iterate
	status Status
}

func (r *recorder) observe(it classic.Iterate) {
	if last := len(r.trace) - 1; last >= 0 && r.trace[last].Iterations == it.Iterations {
		r.trace = r.trace[:last]
	}
	r.trace = append(r.trace, Iterate{it.Iterations, time.Since(r.start).Seconds(), it.Objective, it.Gap, it.NonZeros})
}

func (r *recorder) finish(path *Path, options Options) Run {
	s, elapsed := path.Solutions[0], time.Since(r.start)
	answer := Iterate{s.Iterations, elapsed.Seconds(), s.Objective, s.Gap, len(s.Index)}
	if r.trace == nil {
		r.trace = []Iterate{answer}
	}
	switch {
	case r.status != "":
	case s.Converged:
		r.status = Converged
	case options.TimeLimit > 0 && elapsed >= options.TimeLimit:
		r.status = TimeLimit
	case options.MaxIterations > 0 && s.Iterations >= options.MaxIterations:
		r.status = IterationLimit
	default:
		r.status = Stalled
	}
	return Run{Solver: path.Solver, Iterate: answer, Converged: s.Converged, Status: r.status, Trace: r.trace}
}
