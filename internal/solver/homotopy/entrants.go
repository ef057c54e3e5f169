package homotopy

import (
	"math"
	"slices"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Rows are a copy of a wide matrix, row by row, so that a lasso on some of them reads no others.
type Rows struct {
	cells    [][]float64
	searches sync.Pool
}

// NewRows copies a view that is centred and scaled.
func NewRows(x *matrix.View) *Rows {
	const band = 64
	r, block := &Rows{cells: matrix.Vectors(x.Rows, x.Cols)}, make([]float64, band*x.Rows)
	for columns, lo := x.AllColumns(), 0; lo < x.Cols; lo += band {
		count := min(band, x.Cols-lo)
		for k := range count {
			columns[lo+k].Expand(block[k*x.Rows:][:x.Rows])
		}
		kernel.Transpose(r.cells, lo, block, x.Rows, count)
	}
	return r
}

// checkpoints is at how many places along a path all columns are checked. As on any
// grid, one that would enter and leave again between two of them may be missed.
const checkpoints = 4

// Entrants returns the first count columns to enter the path of the lasso of y, or all that
// do before lambda has fallen to ratio times its start. The columns are standardized anew
// under the weights, which sum to 1. It is safe for concurrent use.
func (r *Rows) Entrants(y, weights []float64, count int, ratio float64) []int {
	s, ok := r.searches.Get().(*search)
	if !ok {
		columns := len(r.cells[0])
		s = &search{means: make([]float64, columns), scales: make([]float64, columns), dots: matrix.Vectors(checkpoints, columns)}
	}
	defer r.searches.Put(s)
	top := s.start(r.cells, y, weights)
	if top == 0 {
		return nil
	}
	s.grower.grow(&s.set, s.dots[0], top/2)
	for {
		entrants := s.follow(count, ratio*top)
		if !s.check() {
			return entrants
		}
	}
}

// A search is the state of one call of Entrants. Its vectors have only the rows of
// positive weight, each times the root of that weight.
type search struct {
	rows          [][]float64
	roots, target []float64
	means, scales []float64 // by column

	set []int
	// columns holds those of the set, standardized.
	columns [][]float64
	path    path
	grower  grower

	// By checkpoint: its lambda, its residual times the roots again, and that one's product with every column.
	lambdas         []float64
	residuals, dots [][]float64
}

// start measures the columns, and leaves their products with the target in dots[0]. It returns the largest.
func (s *search) start(cells [][]float64, y, weights []float64) (top float64) {
	used := vector.Support(weights)
	s.rows, s.target, s.set, s.columns = vector.Pick(cells, used), vector.Pick(y, used), s.set[:0], s.columns[:0]
	weights, s.roots, s.residuals = vector.Pick(weights, used), make([]float64, len(used)), matrix.Vectors(checkpoints, len(used))
	kernel.Affine(s.target, s.target, matrix.Mean(s.target, weights), 1)
	s.target, _ = vector.Normalized(s.target)
	clear(s.scales)
	for i, w := range weights {
		s.roots[i] = math.Sqrt(w)
		kernel.MulAxpy(w, s.rows[i], s.rows[i], s.scales)
	}
	kernel.Mul(s.residuals[0], s.target, weights)
	kernel.Mul(s.target, s.target, s.roots)
	clear(s.means)
	clear(s.dots[0])
	kernel.Product(s.rows, [][]float64{weights, s.residuals[0]}, 0, len(s.means), [][]float64{s.means, s.dots[0]})
	for j, squares := range s.scales {
		s.scales[j] = 0
		if variance := squares - s.means[j]*s.means[j]; variance > nothingLeft*squares {
			s.scales[j] = 1 / math.Sqrt(variance)
		}
	}
	kernel.Mul(s.dots[0], s.dots[0], s.scales)
	if lo, hi := kernel.Range(s.dots[0]); max(-lo, hi) > nothingLeft*vector.Norm(s.target) {
		return max(-lo, hi)
	}
	return 0
}

// withSet implements gram.
func (s *search) withSet(position int, out []float64) {
	v := s.target
	if position < len(out) {
		v = s.columns[position]
	}
	kernel.Dots(s.columns, 0, v, out)
}

// follow returns the entrants on the working set, and marks checkpoints evenly among them.
func (s *search) follow(count int, end float64) (entrants []int) {
	for _, column := range matrix.Vectors(len(s.set)-len(s.columns), len(s.rows)) {
		j := s.set[len(s.columns)]
		for i, row := range s.rows {
			column[i] = (row[j] - s.means[j]) * s.scales[j] * s.roots[i]
		}
		s.columns = append(s.columns, column)
	}
	s.path.reset(s, len(s.set))
	s.lambdas = s.lambdas[:0]
	for range s.path.mostEvents() {
		s.path.aim()
		entered, ended := s.path.move(end)
		if entered >= 0 && !slices.Contains(entrants, s.set[entered]) {
			entrants = append(entrants, s.set[entered])
		}
		if ended || len(entrants) == count {
			break
		}
		if next := len(s.lambdas) + 1; next < checkpoints && len(entrants)*checkpoints > next*count {
			s.mark()
		}
	}
	s.mark()
	return entrants
}

func (s *search) mark() {
	residual := s.residuals[len(s.lambdas)]
	vector.Scale(residual, -1, s.target)
	kernel.Combine(vector.Pick(s.columns, s.path.active), 0, s.path.values, residual)
	kernel.Mul(residual, residual, s.roots) // its sign does not matter
	s.lambdas = append(s.lambdas, s.path.lambda)
}

// check reports whether any column violates at a checkpoint, and grows the set if so.
func (s *search) check() (violated bool) {
	dots := s.dots[:len(s.lambdas)]
	for _, run := range dots {
		clear(run)
	}
	kernel.Product(s.rows, s.residuals[:len(dots)], 0, len(s.means), dots)
	for k, lambda := range s.lambdas {
		kernel.Mul(dots[k], dots[k], s.scales)
		violated = s.grower.grow(&s.set, dots[k], lambda) || violated
	}
	return violated
}
