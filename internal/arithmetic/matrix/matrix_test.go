package matrix

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A fixture holds awkward columns in one kind of storage, and their plain standardization.
type fixture struct {
	matrix  *Matrix
	cells   [][]float64 // by column
	weights []float64   // they sum to 1
	centred [][]float64
	sd      []float64
	normal  func(count int) []float64
}

func newFixture(k kind, rows, cols int) *fixture {
	random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	f := &fixture{weights: make([]float64, rows), normal: func(count int) (values []float64) {
		for range count {
			values = append(values, random.NormFloat64())
		}
		return values
	}}
	for i := range f.weights {
		f.weights[i] = float64(i % 4)
	}
	kernel.Affine(f.weights, f.weights, 0, 1/kernel.Sum(f.weights))
	f.cells = Vectors(cols, rows)
	for j := range cols {
		column, shift := f.normal(rows), 0.0
		for i := range column {
			switch column[i] = math.Round(column[i]*1024) / 1024; j % 5 {
			case 0:
				shift = k.farMean
			case 1: // constant on the rows of positive weight
				column[i] = 0.1 * math.Copysign(1, f.weights[i]-1e-99)
			case 2:
				column[i] *= float64(i % 7 / 6)
			case 3:
				column[i] *= math.Exp(3 * column[i])
			}
			column[i] = k.round(column[i])
			f.cells[j][i] = column[i] + shift
		}
		kernel.Affine(column, column, column[1], 1)
		kernel.Affine(column, column, kernel.Dot(f.weights, column), 1)
		_, variance := kernel.ShiftedSums(column, f.weights, 0)
		f.centred, f.sd = append(f.centred, column), append(f.sd, math.Sqrt(variance))
	}
	f.matrix = k.build(f.cells)
	return f
}

// dot returns z_j'v.
func (f *fixture) dot(j int, v []float64) float64 {
	if f.sd[j] == 0 {
		return 0
	}
	return kernel.Dot(f.centred[j], v) / f.sd[j]
}

func eachKind(t *testing.T, shapes [][2]int, check func(t *testing.T, f *fixture, m *Matrix, team *parallel.Team)) {
	team := parallel.NewTeam(0)
	defer team.Close()
	for _, shape := range shapes {
		for name, k := range kinds {
			t.Run(fmt.Sprint(name, shape), func(t *testing.T) {
				f := newFixture(k, shape[0], shape[1])
				check(t, f, f.matrix, team)
			})
		}
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

// A mean of 2^27 is stored to within 2^-26, which moves products by that much
// for each unit of the vector's sum.
const meanRounding = 2e-8

func TestViewOperationsMatchExplicitColumns(t *testing.T) {
	eachKind(t, [][2]int{{9, 7}, {130, 600}, {3000, 40}}, func(t *testing.T, f *fixture, m *Matrix, team *parallel.Team) {
		view, err := NewView(team, NewSource(m), Standardization{Weights: f.weights, Center: true, Scale: true})
		if err != nil {
			t.Fatal(err)
		}
		columns, v := view.AllColumns(), f.normal(m.rows)
		kernel.Mul(v, v, f.weights)
		dots, estimate, slack, crossed := make([]float64, m.cols), make([]float64, m.cols), make([]float64, m.cols), Vectors(1, m.cols+1)
		view.Dots(columns, v, dots)
		view.Scan(v, nil, estimate, slack)
		view.Cross(columns, [][]float64{v}, crossed, 1)
		residual := view.NewResidual(1, f.weights, 1)
		residual.Set(v)
		b := f.normal(m.cols)
		var want float64
		for j := range columns {
			near(t, "a deviation", view.Deviation[j], f.sd[j], 1e-13*f.sd[j])
			near(t, "a dot product", dots[j], f.dot(j, v), 1e-13+meanRounding*math.Abs(kernel.Sum(v))*float64(1-min(1, j%5)))
			near(t, "a cross-product", crossed[0][1+j], dots[j], 1e-13)
			near(t, "an estimate", estimate[j], dots[j], slack[j]+1e-13)
			weighing := residual.Weigh(&columns[j])
			near(t, "a curvature", weighing.Curvature, view.Norm(j), 1e-12)
			residual.Move(&columns[j], weighing, b[j])
			want += b[j] * dots[j]
		}
		combined, moved := make([]float64, m.rows), make([]float64, m.rows)
		view.Combine(columns, b, combined)
		near(t, "a combination", kernel.Dot(combined, v), want, 1e-11)
		kernel.MulAxpy(-1, f.weights, combined, v)
		residual.Get(moved)
		for i := range v {
			near(t, "a residual", moved[i], v[i], 1e-12)
		}
		view.Dots(columns, v, dots)
		near(t, "a residual's product", residual.Dot(&columns[2], residual.Weigh(&columns[2])), dots[2], 1e-11)
	})
}

func TestSparseCrossGrowsReweighsAndStartsAgain(t *testing.T) {
	f, team := newFixture(kinds["sparse"], 130, 60), parallel.NewTeam(0)
	defer team.Close()
	view, _ := NewView(team, NewSource(f.matrix), Standardization{Weights: f.weights, Center: true, Scale: true})
	columns, got := view.AllColumns(), Vectors(60, 60)
	for k := range columns {
		columns[k].Output = k % 3 % 2
	}
	var lists RowLists
	check := func(columns []Column, first int, weights []float64) {
		t.Helper()
		view.SparseCross(&lists, columns, first, 2, weights, 0.5, got)
		za, zb := make([]float64, view.Rows), make([]float64, view.Rows)
		for a := first; a < len(columns); a++ {
			columns[a].Expand(za)
			kernel.Mul(za, za, view.Run(weights, columns[a].Output))
			for b, other := range columns[:a+1] {
				var want float64
				if other.Expand(zb); other.Output == columns[a].Output {
					want = kernel.Dot(za, zb) / 2
				}
				near(t, "a cross-product", got[a][b], want, 1e-12)
			}
		}
	}
	weights := slices.Concat(f.weights, f.weights)
	check(columns[:7], 0, weights)
	check(columns[:40], 7, weights)
	kernel.Mul(weights, weights, f.normal(len(weights)))
	check(columns[:45], 0, weights)
	lists.Reset()
	check(columns[20:], 25, weights)
}

func TestAllocateIsZeroOnMemoryThatWasUsed(t *testing.T) {
	for round := range 6 {
		cells := Allocate[float64](600_001 + 90_000*(round%3))
		if lo, hi := kernel.Range(cells); lo != 0 || hi != 0 {
			t.Fatalf("round %d: the cells range from %v to %v", round, lo, hi)
		}
		fill(cells, 7)
		runtime.GC()
	}
}

// The bound is tightest for a vector along a column's own rounding errors.
func TestSketchBoundHoldsForTheWorstVector(t *testing.T) {
	m := newFixture(kinds["column-major"], 130, 600).matrix
	view, _ := NewView(nil, NewSource(m), Standardization{Center: true, Scale: true})
	s, estimate, slack, exact := view.source.sketch, make([]float64, m.cols), make([]float64, m.cols), make([]float64, m.cols)
	const j = 4
	v := make([]float64, m.rows)
	for i := range v {
		v[i] = m.At(i, j) - s.columns[j].offset - s.columns[j].step*float64(s.codes[j*s.stride+i])
	}
	view.Scan(v, nil, estimate, slack)
	view.Dots(view.AllColumns(), v, exact)
	near(t, "the share of the slack used", math.Abs(estimate[j]-exact[j])/slack[j], 0.95, 0.05)
}

func TestMomentsOfFoldsMergeAndCompressToTheCrossProducts(t *testing.T) {
	eachKind(t, [][2]int{{9, 7}, {40000, 6}, {4500, 140}, {27000, 130}}, func(t *testing.T, f *fixture, m *Matrix, team *parallel.Team) {
		foldOf, y := make([]int, m.rows), f.normal(m.rows)
		for i := range foldOf {
			foldOf[i] = i * i % 7 % 3
		}
		folds, err := Rows{X: m, Responses: [][]float64{y}, Weights: f.weights, FoldOf: foldOf, Folds: 3}.Moments(t.Context(), team)
		if err != nil {
			t.Fatal(err)
		}
		folds[0].Merge(folds[1])
		folds[0].Merge(folds[2])
		compressed, response, _ := folds[0].Compress(t.Context(), team, 1, true)
		kernel.Mul(y, y, f.weights)
		for j := range m.cols {
			column := compressed.cells.read([]int{j}, 0, compressed.rows, new(panel))[0]
			tolerance := (1e-13 + meanRounding*float64(1-min(1, j%5))) * f.sd[j]
			near(t, "a deviation", math.Sqrt(kernel.Dot(column, column)/float64(len(column))), f.sd[j], tolerance)
			near(t, "a covariance", kernel.Dot(column, response)/float64(len(column)), kernel.Dot(f.centred[j], y), tolerance)
		}
	})
}

func TestApplyMatchesCells(t *testing.T) {
	eachKind(t, [][2]int{{1700, 150}}, func(t *testing.T, f *fixture, m *Matrix, team *parallel.Team) {
		var rows, columns []int
		for i := 1; i < m.rows; i += 2 {
			rows = append(rows, i)
		}
		for j := m.cols - 1; j > 5; j-- {
			columns = append(columns, j)
		}
		weights := [][]float64{f.normal(len(columns)), f.normal(len(columns))}
		some, all := Vectors(2, len(rows)), Vectors(2, m.rows)
		m.Apply(team, rows, columns, weights, some)
		m.Apply(team, nil, columns, weights, all)
		for output := range weights {
			for k, i := range rows {
				var want, size float64
				for c, j := range columns {
					want, size = want+weights[output][c]*f.cells[j][i], size+math.Abs(f.cells[j][i])
				}
				near(t, "a product with some rows", some[output][k], want, 1e-14*size)
				near(t, "a product with all rows", all[output][i], want, 1e-14*size)
			}
		}
	})
}
