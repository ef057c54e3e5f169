package homotopy

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// products gives one worker the weighted products that it needs.
type products interface {
	// withResiduals sets out[k] to those of every column with the residual of task k.
	withResiduals(tasks []*task, out [][]float64)
	// use makes a target and its working set those of the gram.
	use(target int, set []int)
	gram
}

// The Gram matrix pays once a column is longer than the rows of it that a check reads,
// and is formed if it has no more than gramCells.
const gramRows, gramCells = 128, 1 << 27

// productsFor returns the maker of each worker's products.
func productsFor(ctx context.Context, x *matrix.View) func() products {
	if x.Rows >= gramRows && x.Cols <= gramCells/x.Cols {
		return byGram(ctx, x)
	}
	return byRows(x)
}

// gramProducts read them from one Gram matrix, which all workers share.
type gramProducts struct {
	gram   [][]float64
	target int
	set    []int
}

func byGram(ctx context.Context, x *matrix.View) func() products {
	gram := x.GramUntil(x.AllColumns(), func() bool { return ctx.Err() != nil })
	return func() products { return &gramProducts{gram: gram} }
}

func (p *gramProducts) withResiduals(tasks []*task, out [][]float64) {
	for k, t := range tasks {
		vector.Scale(out[k], -1, p.gram[t.target])
		kernel.Combine(vector.Pick(p.gram, t.Columns), 0, t.Values, out[k])
		vector.Scale(out[k], -1, out[k])
	}
}

func (p *gramProducts) use(target int, set []int) { p.target, p.set = target, set }

func (p *gramProducts) withSet(position int, out []float64) {
	row := p.gram[p.target]
	if position < len(p.set) {
		row = p.gram[p.set[position]]
	}
	for i, j := range p.set {
		out[i] = row[j]
	}
}

// rowProducts compute them, with one pass over the matrix for a whole batch of residuals.
type rowProducts struct {
	x   *matrix.View
	all []matrix.Column
	// used holds the working set and then the target.
	used []matrix.Column

	// Scratch.
	residuals [][]float64
	run       []float64
}

func byRows(x *matrix.View) func() products {
	all := x.AllColumns()
	return func() products {
		return &rowProducts{x: x.Alone(), all: all, residuals: matrix.Vectors(batch, x.Rows), run: make([]float64, x.Rows)}
	}
}

func (p *rowProducts) withResiduals(tasks []*task, out [][]float64) {
	for k, t := range tasks {
		p.used = matrix.Pick(p.all, t.Columns, p.used)
		p.x.Combine(p.used, t.Values, p.run)
		p.all[t.target].Expand(p.residuals[k])
		kernel.Axpy(-1, p.run, p.residuals[k])
		p.x.Weigh(p.residuals[k])
	}
	p.x.Cross(p.all, p.residuals[:len(tasks)], out, 0)
}

func (p *rowProducts) use(target int, set []int) {
	p.used = append(matrix.Pick(p.all, set, p.used), p.all[target])
}

func (p *rowProducts) withSet(position int, out []float64) {
	p.used[position].Expand(p.run)
	p.x.Weigh(p.run)
	p.x.Dots(p.used[:len(p.used)-1], p.run, out)
}
