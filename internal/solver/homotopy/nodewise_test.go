package homotopy

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// correlated returns a weighted view of a chain of columns, in which 3 copies 2 and 5 is constant.
func correlated(t *testing.T, rows, columns int, link float64) *matrix.View {
	random, cells, weights := rand.New(rand.NewPCG(1, 2)), make([]float64, rows*columns), make([]float64, rows)
	for at := range cells {
		switch cells[at] = random.NormFloat64(); at / rows {
		case 0:
			weights[at] = random.Float64()
		case 3:
			cells[at] = cells[at-rows]
		case 5:
			cells[at] = 1
		default:
			cells[at] += link * cells[at-rows]
		}
	}
	kernel.Affine(weights, weights, 0, 1/kernel.Sum(weights))
	m := matrix.NewStrided(rows, columns, matrix.ColumnMajor, rows, cells)
	x, err := matrix.NewView(nil, matrix.NewSource(m), matrix.Standardization{Weights: weights, Center: true, Scale: true})
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestNodesMeetTheOptimalityConditions(t *testing.T) {
	const level = 0.25
	for _, link := range []float64{0, 0.95} {
		x := correlated(t, 70, 150, link)
		for _, newProducts := range []func() products{byRows(x), byGram(t.Context(), x)} {
			nodes, err := regress(t.Context(), x, newProducts, level, func(int) {})
			if err != nil {
				t.Fatal(err)
			}
			for j, node := range nodes {
				if none := j == 2 || j == 3 || j == 5; none != (node.Squares == 0) {
					t.Fatalf("column %d leaves %v", j, node.Squares)
				} else if !none {
					checkOptimal(t, x, j, node, level)
				}
			}
		}
	}
}

func checkOptimal(t *testing.T, x *matrix.View, j int, node Node, level float64) {
	const tolerance = 1e-8
	all, z, fitted, dots := x.AllColumns(), make([]float64, x.Rows), make([]float64, x.Rows), make([]float64, x.Cols)
	all[j].Expand(z)
	x.Combine(x.Columns(node.Columns), node.Values, fitted)
	kernel.Axpy(-1, fitted, z)
	_, squares := kernel.ShiftedSums(z, x.Weights, 0)
	x.Weigh(z)
	x.Dots(all, z, dots)
	if !(math.Abs(squares-node.Squares)+math.Abs(dots[j]-node.Overlap) < tolerance) {
		t.Fatalf("column %d: z'z is %v and z'x is %v, but the node is %+v", j, squares, dots[j], node)
	}
	lambda := level * math.Sqrt(squares)
	for k, dot := range dots {
		if k != j && !(math.Abs(dot) <= lambda+tolerance) {
			t.Fatalf("column %d: its residual's product with %d is %v, above %v", j, k, dot, lambda)
		}
	}
	for i, k := range node.Columns {
		if k == j || !(math.Abs(dots[k]-math.Copysign(lambda, node.Values[i])) < tolerance) {
			t.Fatalf("column %d: the active %d has the product %v, not %v", j, k, dots[k], lambda)
		}
	}
}
