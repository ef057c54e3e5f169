package homotopy

import (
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

// batch is how many regressions share a pass over the matrix.
const batch = 48

// Regress regresses every column of a view on all the others, by the square-root lasso.
// The columns must have norm 1. The residual z of column j minimizes
//
//	|z| + level |g|_1, where z = x_j - X g and g_j = 0,
//
// so no other column's correlation with z is above level. advance is told, from any
// goroutine, how many more of the columns that vary are done.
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
			workers[number] = &worker{level: level, nodes: nodes, products: newProducts(), dots: matrix.Vectors(batch, x.Cols)}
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
	path     path
	grower   grower
	dots     [][]float64 // scratch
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
			w.dots[k][t.target] = 0
			if !w.grower.grow(&t.set, w.dots[k], t.lambda) {
				continue
			}
			w.products.use(t.target, t.set)
			if *t.Node, t.lambda = w.follow(t.set); t.Squares > 0 {
				still = append(still, t)
			}
		}
		open = still
	}
}

// follow returns the solution on the set that the products use, and its lambda. A path that is cut short gives no node.
func (w *worker) follow(set []int) (node Node, lambda float64) {
	h, squares := &w.path, 1.0
	h.reset(w.products, len(set))
	for range h.mostEvents() {
		h.aim()
		// Until the next event, |z|^2 = floor + slope lambda^2. The end is where lambda = level |z|.
		slope := kernel.Dot(h.signs, h.step)
		floor, end := max(0, squares-slope*h.lambda*h.lambda), h.lambda
		if room := 1 - slope*w.level*w.level; room > 0 {
			end = min(end, w.level*math.Sqrt(floor/room))
		}
		_, ended := h.move(end)
		if squares = floor + slope*h.lambda*h.lambda; squares < nothingLeft {
			break
		}
		if ended {
			overlap := 1 - kernel.Dot(h.values, vector.Pick(h.start, h.active))
			return Node{Columns: vector.Pick(set, h.active), Values: slices.Clone(h.values), Squares: squares, Overlap: overlap}, h.lambda
		}
	}
	return Node{}, 0
}
