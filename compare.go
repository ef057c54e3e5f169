package riata

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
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
func Compare(ctx context.Context, data Data, options Options, solvers ...Solver) (_ *Comparison, err error) {
	defer recoverAsError(&err)
	if solvers, err = rivals(data, options, solvers); err != nil {
		return nil, err
	}
	c, progress := &Comparison{Lambda: options.Lambdas[0], Best: math.Inf(1)}, options.Progress
	for k, solver := range solvers {
		options.Solver, options.Progress = solver, nil
		if err := c.run(ctx, data, options); err != nil {
			return nil, err
		}
		if progress != nil {
			progress(k+1, len(solvers))
		}
	}
	return c, nil
}

// rivals returns the solvers to run, and refuses what it can before the first starts.
func rivals(data Data, options Options, named []Solver) (solvers []Solver, err error) {
	switch {
	case len(options.Lambdas) != 1 || !(options.Lambdas[0] > 0):
		return nil, message.BadOption(setting.Lambdas, "a comparison needs exactly one, above 0")
	case options.Solver != "":
		return nil, message.BadOption(setting.Solver, "a comparison takes its solvers as arguments")
	case options.WarmStart != nil:
		return nil, message.BadOption(setting.WarmStart, "a comparison starts every solver cold")
	case options.Relax != 0:
		return nil, message.BadOption(setting.Relax, "a comparison has no refit")
	}
	candidates := named
	if len(named) == 0 {
		candidates = Solvers()
	}
	for _, options.Solver = range candidates {
		// Coordinate descent takes every problem that any classic algorithm does.
		if _, err := jobFor(data, options, nil); err == nil {
			solvers = append(solvers, options.Solver)
		} else if len(named) > 0 || options.Solver == Auto || options.Solver == CyclicCD {
			return nil, err
		}
	}
	return solvers, nil
}

// run adds that of the solver in the options.
func (c *Comparison) run(ctx context.Context, data Data, options Options) error {
	start := time.Now()
	job, err := jobFor(data, options, nil)
	if err != nil {
		return err
	}
	var trace []Iterate
	job.Observe = func(it classic.Iterate) {
		if last := len(trace) - 1; last >= 0 && trace[last].Iterations == it.Iterations {
			trace = trace[:last]
		}
		trace = append(trace, Iterate{it.Iterations, time.Since(start).Seconds(), it.Objective, it.Gap, it.NonZeros})
	}
	choice, err := job.FitRows(ctx, data.matrix(), data.response())
	if err != nil {
		return err
	}
	p := newPath(ctx, choice.Path)
	s := p.Solutions[0]
	answer := Iterate{s.Iterations, time.Since(start).Seconds(), s.Objective, s.Gap, len(s.Index)}
	if trace == nil {
		trace = []Iterate{answer}
	}
	c.Runs = append(c.Runs, Run{Solver: p.Solver, Iterate: answer, Converged: s.Converged, Status: Status(choice.Path.Status), Trace: trace})
	c.Scaling, c.Certificate, c.Tolerance, c.Best = p.Scaling, p.Certificate, p.Tolerance, min(c.Best, s.Objective)
	for _, note := range p.Notes {
		if !slices.Contains(c.Notes, note) {
			c.Notes = append(c.Notes, note)
		}
	}
	return nil
}
