package graph

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Network is the precision matrix T at one lambda.
type Network struct {
	Lambda float64 `json:"lambda"`
	// Row, Column and Value list the non-zeros of the upper triangle, diagonal included, row by row.
	Row    []int     `json:"row"`
	Column []int     `json:"column"`
	Value  []float64 `json:"value"`

	LogDet    float64 `json:"log_det"`
	Objective float64 `json:"objective"`
	// Penalty is the last term of the Objective.
	Penalty float64 `json:"penalty"`
	// Gap bounds how far the Objective is above its minimum, over the number of columns.
	// It is 1e300 if the solver was stopped before it knew any bound.
	Gap       float64 `json:"gap"`
	Converged bool    `json:"converged"`
	// Iterations is the most sweeps that a component took.
	Iterations int `json:"iterations"`
}

// An Edge joins two columns, with From < To.
type Edge struct {
	From, To int
	// Precision is the entry of T.
	Precision float64
	// PartialCorrelation is their correlation given all other columns: -T_ij / sqrt(T_ii T_jj).
	PartialCorrelation float64
}

func (n *Network) diagonal() (diagonal []float64) {
	for a, value := range n.Value {
		if n.Row[a] == n.Column[a] {
			diagonal = append(diagonal, value)
		}
	}
	return diagonal
}

// Edges lists them by falling size of partial correlation.
func (n *Network) Edges() []Edge {
	diagonal := n.diagonal()
	edges := make([]Edge, 0, len(n.Value)-len(diagonal))
	for a, value := range n.Value {
		if i, j := n.Row[a], n.Column[a]; i != j {
			edges = append(edges, Edge{i, j, value, -value / math.Sqrt(diagonal[i]) / math.Sqrt(diagonal[j])})
		}
	}
	slices.SortStableFunc(edges, func(a, b Edge) int {
		return cmp.Compare(math.Abs(b.PartialCorrelation), math.Abs(a.PartialCorrelation))
	})
	return edges
}

// Components lists the columns of each connected component, the largest first. A column
// with no edge is a component by itself.
func (n *Network) Components() [][]int {
	parent := vector.Indices(len(n.diagonal()))
	root := func(j int) int {
		for ; parent[j] != j; j = parent[j] {
			parent[j] = parent[parent[j]]
		}
		return j
	}
	for a := range n.Value {
		i, j := root(n.Row[a]), root(n.Column[a])
		parent[max(i, j)] = min(i, j)
	}
	components := make([][]int, len(parent))
	for j := range parent {
		components[root(j)] = append(components[root(j)], j)
	}
	components = slices.DeleteFunc(components, func(members []int) bool { return members == nil })
	slices.SortStableFunc(components, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
	return components
}

// Covariance returns the inverse of T as a dense matrix, row by row.
func (n *Network) Covariance() []float64 {
	size := len(n.diagonal())
	cells := make([]float64, size*size)
	for a, value := range n.Value {
		cells[n.Column[a]*size+n.Row[a]] = value
	}
	var factor linalg.Cholesky
	for _, members := range n.Components() {
		factor.Reset()
		factor.Append(nil, len(members), func(a int, row []float64) {
			for b := range row {
				row[b] = cells[members[a]*size+members[b]]
			}
		})
		inverse := matrix.Vectors(len(members), len(members))
		factor.Invert(nil, inverse)
		for a, i := range members {
			for b, j := range members {
				cells[i*size+j] = inverse[a][b]
			}
		}
	}
	return cells
}
