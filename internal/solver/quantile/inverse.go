package quantile

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// An inverse is that of the square matrix of a vertex's exact rows and moving columns,
// held as the vertex's edges: edge k is the change of those coefficients that raises
// the fit of exact row k by 1, and leaves the others exact.
type inverse struct {
	edges [][]float64
	// age counts the updates since it was computed afresh.
	age      int
	products []float64
}

// border adds a column, which is held where it is by a row of its own. cells are its values
// on the exact rows. The new edge, which comes last, raises its coefficient by 1.
func (v *inverse) border(cells []float64) {
	size := len(v.edges)
	edge := make([]float64, size+1, size+size/4+16)
	v.combine(cells, edge[:size])
	kernel.Affine(edge, edge, 0, -1)
	edge[size] = 1
	for k := range v.edges {
		v.edges[k] = append(v.edges[k], 0)
	}
	v.edges = append(v.edges, edge)
}

// combine sets change to that of the coefficients which changes the exact rows' fits by the given amounts.
func (v *inverse) combine(amounts, change []float64) {
	clear(change)
	kernel.Combine(v.edges, 0, amounts, change)
}

// exchange replaces exact row k by another, given its cells in the moving columns.
func (v *inverse) exchange(k int, cells []float64) {
	v.products = vector.Sized(v.products, len(v.edges))
	kernel.Dots(v.edges, 0, cells, v.products)
	v.eliminate(k)
}

// remove takes out exact row k, and the moving column at the given place. The last of each fills the gap.
func (v *inverse) remove(k, place int) {
	v.products = vector.Sized(v.products, len(v.edges))
	for m, edge := range v.edges {
		v.products[m] = edge[place]
	}
	v.eliminate(k)
	v.edges = swapOut(v.edges, k)
	for m, edge := range v.edges {
		v.edges[m] = swapOut(edge, place)
	}
}

// eliminate makes edge k's product 1, and that of every other edge 0.
func (v *inverse) eliminate(k int) {
	pivot := v.edges[k]
	kernel.Affine(pivot, pivot, 0, 1/v.products[k])
	for m, edge := range v.edges {
		if m != k && v.products[m] != 0 {
			kernel.Axpy(-v.products[m], pivot, edge)
		}
	}
	v.age++
}

// renew inverts the matrix of the given rows, and reports whether it could. It starts
// from the identity, and exchanges each row for the unit row that gives the largest pivot.
func (v *inverse) renew(rows [][]float64) bool {
	size := len(rows)
	v.edges, v.products = matrix.Vectors(size, size+16), vector.Sized(v.products, size)
	for k := range v.edges {
		v.edges[k] = v.edges[k][: size : size+16]
		v.edges[k][k] = 1
	}
	for k, cells := range rows {
		kernel.Dots(v.edges, 0, cells, v.products)
		best := k
		for m := k + 1; m < size; m++ {
			if math.Abs(v.products[m]) > math.Abs(v.products[best]) {
				best = m
			}
		}
		if !(math.Abs(v.products[best]) > leastPivot*vector.Norm(v.edges[best])) {
			return false
		}
		v.edges[k], v.edges[best] = v.edges[best], v.edges[k]
		v.products[k], v.products[best] = v.products[best], v.products[k]
		v.eliminate(k)
	}
	v.age = 0
	return true
}

// swapOut removes one element, by moving the last to its place.
func swapOut[T any](values []T, at int) []T {
	last := len(values) - 1
	values[at] = values[last]
	return values[:last]
}
