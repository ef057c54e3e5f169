package passes

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// An Exchange puts the queries of a fit to the rows, wherever they are. Those of fits that
// run together go in one pass.
type Exchange struct {
	// Answer makes a pass over all the rows.
	Answer func(context.Context, sums.Pass) ([]float64, error)
	// Report, if set, is told after each pass how many there have been, and the largest gap
	// among the solutions that were being sought.
	Report func(passes int, gap float64)

	convoy *parallel.Convoy // set while fits run together

	mutex   sync.Mutex
	waiting []*ticket
	passes  int
	failure error
}

// A ticket is a query that waits for a pass. use takes its sums, and returns the gap that they show.
type ticket struct {
	query *sums.Query
	use   func(sums []float64) (gap float64)
	done  bool
}

// Together runs count jobs, in groups whose queries share passes.
func (e *Exchange) Together(team *parallel.Team, count int, job func(k int)) {
	e.convoy = parallel.NewConvoy(team)
	defer func() { e.convoy = nil }()
	for first := 0; first < count; first += mostTogether {
		e.convoy.Run(min(mostTogether, count-first), func(k int) { job(first + k) })
	}
}

// Err returns that of the first pass that failed. Every later one fails too.
func (e *Exchange) Err() error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return e.failure
}

// ask calls use with the answer, which is valid during that call.
func (e *Exchange) ask(ctx context.Context, q *sums.Query, use func(sums []float64) (gap float64)) error {
	t := &ticket{query: q, use: use}
	e.mutex.Lock()
	e.waiting = append(e.waiting, t)
	e.mutex.Unlock()
	if e.convoy != nil {
		e.convoy.Pass(0, nil) // until every job has asked or ended
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if !t.done {
		e.serve(ctx)
	}
	return e.failure
}

// serve answers all that are waiting, in the order of their folds.
func (e *Exchange) serve(ctx context.Context) {
	tickets := e.waiting
	e.waiting = nil
	slices.SortFunc(tickets, func(a, b *ticket) int { return cmp.Compare(a.query.Held, b.query.Held) })
	for _, t := range tickets {
		t.done = true
	}
	for len(tickets) > 0 && e.failure == nil {
		pass := sums.Pass{tickets[0].query}
		for len(pass) < len(tickets) && pass.Size()+tickets[len(pass)].query.Size() <= mostSums {
			pass = append(pass, tickets[len(pass)].query)
		}
		e.make(ctx, pass, tickets[:len(pass)])
		tickets = tickets[len(pass):]
	}
}

func (e *Exchange) make(ctx context.Context, pass sums.Pass, tickets []*ticket) {
	all, err := e.Answer(ctx, pass)
	if e.failure = cmp.Or(ctx.Err(), err); e.failure != nil {
		return
	}
	var gap float64
	for _, t := range tickets {
		size := t.query.Size()
		gap, all = max(gap, t.use(all[:size])), all[size:]
	}
	if e.passes++; e.Report != nil {
		e.Report(e.passes, gap)
	}
}
