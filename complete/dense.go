package complete

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Dense matrices in this file are lists of columns.

func zeros(columns, length int) [][]float64 {
	out := make([][]float64, columns)
	for k := range out {
		out[k] = make([]float64, length)
	}
	return out
}

// toUnit scales x to length 1, unless it is 0, and returns the length it had.
func toUnit(x []float64) float64 {
	length := vector.Norm(x)
	if length > 0 {
		vector.Scale(x, 1/length, x)
	}
	return length
}

// cross returns the dot product of a[i] and b[j] at [i][j].
func cross(team *parallel.Team, a, b [][]float64) [][]float64 {
	out := zeros(len(a), len(b))
	team.Chunks(len(a), 24, func(_, lo, hi int) { kernel.Cross(a[lo:hi], b, 0, len(a[lo]), out[lo:hi], 0) })
	return out
}

// gram returns the lower triangle of cross(a, a).
func gram(team *parallel.Team, a [][]float64) [][]float64 {
	out := zeros(len(a), len(a))
	team.Chunks(len(a), 24, func(_, lo, hi int) { kernel.Cross(a[lo:hi], a[:hi], 0, len(a[lo]), out[lo:hi], 0) })
	return out
}

// product returns one combination of the columns for each list of weights.
func product(team *parallel.Team, columns, weights [][]float64) [][]float64 {
	if len(weights) == 0 {
		return nil
	}
	out := zeros(len(weights), len(columns[0]))
	addProduct(team, columns, weights, out)
	return out
}

func addProduct(team *parallel.Team, columns, weights, out [][]float64) {
	if len(columns) > 0 {
		team.Chunks(len(columns[0]), 384, func(_, lo, hi int) { kernel.Product(columns, weights, lo, hi, out) })
	}
}

// topEigenvalue is that of a positive semidefinite matrix, or 0 if it is empty.
func topEigenvalue(team *parallel.Team, a [][]float64) float64 {
	if len(a) == 0 {
		return 0
	}
	values, _ := linalg.Eigen(team, a)
	return max(values[0], 0)
}

// orthonormalize removes from x its part in the span of an orthonormal basis,
// scales the rest to length 1, and returns the length it had. A pass that
// cancels much of x is repeated. If that happens twice only rounding is left,
// and the result is 0.
func orthonormalize(x []float64, basis [][]float64) float64 {
	weights, length := make([]float64, len(basis)), toUnit(x)
	for range 2 {
		kernel.Dots(basis, 0, x, weights)
		vector.Scale(weights, -1, weights)
		kernel.Combine(basis, 0, weights, x)
		left := toUnit(x)
		if length *= left; left > 0.7 {
			return length
		}
	}
	return 0
}

// thinSVD returns the singular triplets of A B', without those lost in
// rounding, for the two factors A and B. It overwrites them.
func thinSVD(team *parallel.Team, factors [2][][]float64) (sigma []float64, vectors [2][][]float64) {
	var whiten, root [2][][]float64
	for side, columns := range factors {
		whiten[side], root[side] = factorGram(team, columns)
	}
	// The eigenvectors of [0 C; C' 0] are the singular pairs of the core C,
	// found without squaring its condition number.
	split := len(root[long])
	embedded := zeros(split+len(root[short]), split+len(root[short]))
	for j, row := range cross(team, root[short], root[long]) {
		copy(embedded[split+j], row)
	}
	values, pairs := linalg.Eigen(team, embedded)
	var halves [2][][]float64
	for k := 0; k < min(split, len(root[short])) && values[k] > 1e-14*values[0]; k++ {
		sigma = append(sigma, values[k])
		halves[long], halves[short] = append(halves[long], pairs[k][:split]), append(halves[short], pairs[k][split:])
	}
	for side, columns := range factors {
		vectors[side] = product(team, columns, product(team, whiten[side], halves[side]))
		for _, v := range vectors[side] {
			toUnit(v)
		}
	}
	return sigma, vectors
}

// factorGram scales the columns to length 1. The combinations of them in
// whiten then form an orthonormal Q, and the original columns are Q times the
// matrix whose rows are root.
func factorGram(team *parallel.Team, columns [][]float64) (whiten, root [][]float64) {
	lengths := make([]float64, len(columns))
	team.For(len(columns), func(_, k int) { lengths[k] = toUnit(columns[k]) })
	values, vectors := linalg.Eigen(team, gram(team, columns))
	for k := 0; k < len(values) && values[k] > 1e-12; k++ {
		row := make([]float64, len(columns))
		kernel.Mul(row, vectors[k], lengths)
		vector.Scale(row, math.Sqrt(values[k]), row)
		vector.Scale(vectors[k], 1/math.Sqrt(values[k]), vectors[k])
		whiten, root = append(whiten, vectors[k]), append(root, row)
	}
	return whiten, root
}
