// Package nodewise regresses every column of a matrix on all the others, by the
// square-root lasso. For columns of norm 1, the residual z of column j minimizes
//
//	|z| + level |g|_1, where z = x_j - X g and g_j = 0.
//
// So no other column's correlation with z is above level, whatever their own.
//
// Each regression is solved exactly on a small working set. Then a batch of them is
// checked against all columns at once, and those that a column violates go round again.
package nodewise

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Node is the regression of one column. It is the zero value if the column is
// constant, or if the others leave nothing of it.
type Node struct {
	// Columns and Values are the non-zeros of g.
	Columns []int
	Values  []float64
	// Squares is z'z, and Overlap is z'x_j, under the view's weights.
	Squares, Overlap float64
}

const (
	batch = 48
	// A working set grows by leastGrowth columns at a time, or by half.
	leastGrowth = 32
	// slack is the share of lambda by which rounding may make a column seem to violate.
	slack = 1e-9
)

// Regress returns the node of every column of a view that has unit norms. advance is
// told, from any goroutine, how many more of the columns that vary are done.
func Regress(ctx context.Context, x *matrix.View, level float64, advance func(count int)) ([]Node, error) {
	return regress(ctx, x, productsFor(ctx, x), level, advance)
}

func regress(ctx context.Context, x *matrix.View, newProducts func() products, level float64, advance func(count int)) ([]Node, error) {
	nodes, varying := make([]Node, x.Cols), vector.Support(x.Scale)
	workers := make([]*worker, x.Team.Size())
	x.Team.Chunks(len(varying), batch, func(number, lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		if workers[number] == nil {
			workers[number] = &worker{level: level, nodes: nodes, products: newProducts(), dots: matrix.Vectors(batch, x.Cols), zeros: make([]float64, x.Cols)}
		}
		workers[number].solve(ctx, varying[lo:hi])
		advance(hi - lo)
	})
	return nodes, ctx.Err()
}

// A worker solves one batch after another.
type worker struct {
	level    float64
	nodes    []Node
	products products
	path     homotopy

	// Scratch.
	dots      [][]float64
	zeros     []float64
	violators []int
}

// A task is a regression that is not yet known to be solved.
type task struct {
	target int
	*Node
	// set is the working set, and lambda the bound that the solution on it puts on products with z.
	set    []int
	lambda float64
}

func (w *worker) solve(ctx context.Context, targets []int) {
	var open []*task
	for _, j := range targets {
		w.nodes[j] = Node{Squares: 1, Overlap: 1}
		open = append(open, &task{target: j, Node: &w.nodes[j], lambda: w.level})
	}
	for len(open) > 0 && ctx.Err() == nil {
		w.products.withResiduals(open, w.dots[:len(open)])
		still := open[:0]
		for k, t := range open {
			if !w.grow(t, w.dots[k]) {
				continue
			}
			w.products.use(t.target, t.set)
			if *t.Node, t.lambda = w.path.follow(w.products, t.set, w.level); t.Squares > 0 {
				still = append(still, t)
			}
		}
		open = still
	}
}

// grow adds to a working set the columns that are nearest the residual, if any violates.
// Those that nearly do come too, since they would cost another round.
func (w *worker) grow(t *task, dots []float64) bool {
	const near = 0.85
	dots[t.target] = 0
	for _, j := range t.set {
		dots[j] = 0
	}
	lo, hi := kernel.Range(dots)
	worst, room := max(-lo, hi), max(leastGrowth, len(t.set)/2)
	if !(worst > t.lambda*(1+slack)) {
		return false
	}
	// Raise the bar until few enough pass it to be worth sorting.
	for bar := near * t.lambda; ; bar = (2*bar + worst) / 3 {
		higher := kernel.Beyond(nil, 0, dots, w.zeros, 1, 0, 0, bar)
		if len(higher) < room && bar > near*t.lambda {
			break
		}
		if w.violators = higher; len(higher) <= 4*room || bar > worst*(1-slack) {
			break
		}
	}
	slices.SortFunc(w.violators, func(a, b int) int { return cmp.Or(cmp.Compare(math.Abs(dots[b]), math.Abs(dots[a])), a-b) })
	t.set = append(t.set, w.violators[:min(room, len(w.violators))]...)
	return true
}
