package classic

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// A ridge solves the linear systems of HPP, ADMM and PPA. For C = A diag(scale),
// they have the matrix I + C'C, with a row for each column, or I + C C', with
// one for each row. Woodbury's identity gives either inverse from the other,
//
//	(I + C'C)^-1 = I - C'(I + C C')^-1 C,
//
// so it factors the smaller. Where that costs too much it uses conjugate gradients.
type ridge struct {
	*Solver
	scale    []float64
	kept     []int // the columns of non-zero scale
	factor   linalg.Cholesky
	factored bool
	byRow    bool // whether the factor is that of I + C C'

	gram      [][]float64 // of the view's columns at gramIndex, which include kept
	gramIndex []int
	scratch   []float64
}

func newRidge(s *Solver) *ridge {
	return &ridge{Solver: s, scratch: make([]float64, len(s.factors))}
}

// maxFactor bounds the order of a factor, and so its memory.
const maxFactor = 4000

// prepare sets the scale, for about the given number of solves.
func (r *ridge) prepare(scale []float64, solves int) {
	if slices.Equal(scale, r.scale) {
		return
	}
	r.scale, r.kept, r.factored = slices.Clone(scale), vector.Support(scale), false
	r.byRow = len(r.kept) > len(r.b)
	size := min(len(r.kept), len(r.b))
	// A solve by conjugate gradients takes some 100 passes over A, each several
	// times slower per cell than a blocked product.
	if size > maxFactor || float64(size*size)*float64(len(r.kept)) > 1000*float64(solves)*float64(r.a.view.Stored()) {
		return
	}
	products := r.columnProducts
	if r.byRow {
		products = r.rowProducts
	}
	if fill := products(); fill != nil {
		r.factor.Reset()
		r.factor.Append(r.a.view.Team, size, func(i int, row []float64) {
			fill(i, row)
			row[i]++
		})
		r.factored = !r.factor.Singular()
	}
}

// columnProducts returns a function that writes the rows of C'C, or nil if time is up.
func (r *ridge) columnProducts() func(int, []float64) {
	at, scale := make([]int, len(r.kept)), make([]float64, len(r.kept))
	for i, j := range r.kept {
		var found bool
		if at[i], found = slices.BinarySearch(r.gramIndex, j); !found {
			gram := r.a.view.GramUntil(matrix.Pick(r.a.columns, r.kept, nil), r.ended)
			if gram == nil {
				return nil
			}
			r.gram, r.gramIndex = gram, r.kept
			return r.columnProducts()
		}
		scale[i] = r.scale[j] * r.a.scale[j]
	}
	return func(i int, row []float64) {
		for k := range row {
			row[k] = scale[i] * r.gram[at[i]][at[k]] * scale[k]
		}
	}
}

// rowProducts is the same for C C'.
func (r *ridge) rowProducts() func(int, []float64) {
	products := linalg.OuterUntil(r.a.view.Team, len(r.b), len(r.kept), func(k int, column []float64) {
		r.a.column(column, r.kept[k])
		vector.Scale(column, r.scale[r.kept[k]], column)
	}, r.ended)
	if products == nil {
		return nil
	}
	return func(i int, row []float64) { copy(row, products[i]) }
}

// forward sets dst to C v, and backward to C'v.
func (r *ridge) forward(dst, v []float64) {
	kernel.Mul(r.scratch, r.scale, v)
	r.a.multiply(dst, r.scratch)
}

func (r *ridge) backward(dst, v []float64) {
	r.a.correlate(dst, v)
	kernel.Mul(dst, r.scale, dst)
}

// solveColumns sets x, which holds a guess, to (I + C'C)^-1 v.
func (r *ridge) solveColumns(x, v []float64) { r.solve(x, v, false) }

// solveRows sets x, which holds a guess, to (I + C C')^-1 v.
func (r *ridge) solveRows(x, v []float64) { r.solve(x, v, true) }

func (r *ridge) solve(x, v []float64, byRow bool) {
	there, back, other := r.forward, r.backward, len(r.b)
	if byRow {
		there, back, other = r.backward, r.forward, len(r.scale)
	}
	switch {
	case !r.factored:
		normal := descent.Normal(there, back, other)
		improve(x, v, r.ended, func(dst, v []float64) {
			normal(dst, v)
			kernel.Axpy(1, v, dst)
		})
	case r.byRow == byRow:
		copy(x, v)
		r.substitute(x)
	default:
		image := make([]float64, other)
		there(image, v)
		r.substitute(image)
		back(x, image)
		vector.SubtractFrom(x, v)
	}
}

// substitute multiplies v by the inverse of the factored matrix.
func (r *ridge) substitute(v []float64) {
	if r.byRow {
		r.factor.Solve(nil, v, 0)
		return
	}
	packed := r.scratch[:len(r.kept)]
	for i, j := range r.kept {
		packed[i] = v[j]
	}
	r.factor.Solve(nil, packed, 0)
	for i, j := range r.kept {
		v[j] = packed[i]
	}
}

// improve cuts the residual of M x = v a hundredfold, by conjugate gradients.
// The callers' guesses converge, so the error left goes to zero with them.
func improve(x, v []float64, ended func() bool, m descent.Product) {
	residual := make([]float64, len(x))
	m(residual, x)
	vector.SubtractFrom(residual, v)
	cg := descent.NewCG(m, nil, residual)
	cg.Solve(vector.Norm(residual)/100, math.MaxInt, ended)
	kernel.Axpy(1, cg.X, x)
}
