package matrix

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

func (f *fixture) view(t *testing.T, team *parallel.Team, scale bool) *View {
	view, err := NewView(team, NewSource(f.matrix), Standardization{Weights: f.weights, Center: true, Scale: scale})
	if err != nil {
		t.Fatal(err)
	}
	return view
}

// listed returns the column of ones and those that vary, for the outputs that wanted accepts.
func listed(v *View, outputs int, wanted func(j, output int) bool) (columns []Column) {
	for j := v.Cols; j >= 0; j-- {
		for output := range outputs {
			if (j == v.Cols || v.Scale[j] > 0) && wanted(j, output) {
				columns = append(columns, v.Columns([]int{j})[0])
				columns[len(columns)-1].Output = output
			}
		}
	}
	return columns
}

func every(int, int) bool { return true }

// checkProducts compares products with sums over expanded columns, on the rows of
// positive weight, to within tolerance of their terms.
func checkProducts(t *testing.T, f *fixture, v *View, columns []Column, b, combined, r, dots []float64, tolerance float64) {
	t.Helper()
	want, sizes, z := make([]float64, len(r)), make([]float64, len(r)), make([]float64, v.Rows)
	for k := range columns {
		c := &columns[k]
		c.Expand(z)
		run := v.Run(r, c.Output)
		near(t, "a dot product", dots[k], kernel.Dot(z, run), tolerance*farFromZero*vector.Norm(z)*vector.Norm(run))
		for i, x := range z {
			want[c.Output*v.Rows+i] += b[k] * x
			sizes[c.Output*v.Rows+i] += math.Abs(b[k]) * (math.Abs(x) + farFromZero*v.NormOf(c))
		}
	}
	for at := range want {
		if f.weights[at%v.Rows] > 0 {
			near(t, "a combination", combined[at], want[at], tolerance*sizes[at])
		}
	}
}

func (f *fixture) weighted(outputs int) []float64 {
	r := f.normal(outputs * len(f.weights))
	kernel.Mul(r, r, slices.Repeat(f.weights, outputs))
	return r
}

func TestProductsWithSeveralOutputs(t *testing.T) {
	eachKind(t, [][2]int{{9, 7}, {130, 200}, {2500, 30}}, func(t *testing.T, f *fixture, _ *Matrix, team *parallel.Team) {
		v := f.view(t, team, true)
		for _, wanted := range []func(j, output int) bool{every, func(j, output int) bool { return (j+output)%3 > 0 }, func(j, output int) bool { return j%5 == output }} {
			columns := listed(v, 5, wanted)
			b, r, dots := f.normal(len(columns)), f.weighted(5), make([]float64, len(columns))
			combined := f.normal(len(r))
			b[0] = 0
			v.Combine(columns, b, combined)
			v.Dots(columns, r, dots)
			checkProducts(t, f, v, columns, b, combined, r, dots, 1e-14)
		}
	})
}

func TestPackedProductsFollowTheSelection(t *testing.T) {
	eachKind(t, [][2]int{{9, 7}, {130, 700}, {2 * sparseTileRows, 12}}, func(t *testing.T, f *fixture, _ *Matrix, team *parallel.Team) {
		for _, outputs := range []int{1, 5, 10} {
			v := f.view(t, team, outputs == 1)
			packed, all := v.NewPacked(outputs), listed(v, outputs, every)
			for round, stride := range []int{3, 1, 7, 2} { // the copies grow, are dropped and return
				var positions []int
				for i := round % stride; i < len(all); i += stride {
					positions = append(positions, i)
				}
				columns := Pick(all, positions, nil)
				b, r, dots := f.normal(len(columns)), f.weighted(outputs), make([]float64, len(columns))
				for k := range b { // far outside the range of float32
					b[k] *= 1e-60 / v.NormOf(&columns[k]) * float64(min(1, k/30%2+k%2))
				}
				kernel.Affine(r, r, 0, 1e60)
				combined := f.normal(len(r))
				packed.Select(all, positions)
				packed.Combine(b, combined)
				packed.Dots(r, dots)
				checkProducts(t, f, v, columns, b, combined, r, dots, 1e-6)
			}
		}
	})
}

func TestPassIsBothProducts(t *testing.T) {
	eachKind(t, [][2]int{{leastTiles*stretchRows + 77, 9}}, func(t *testing.T, f *fixture, _ *Matrix, team *parallel.Team) {
		v := f.view(t, team, true)
		columns := listed(v, 1, every)
		b, eta, r, dots := f.normal(len(columns)), f.normal(v.Rows), f.normal(v.Rows), make([]float64, len(columns))
		total, done := v.Pass(columns, b, eta, r, dots, func(lo, hi int) float64 {
			kernel.Mul(r[lo:hi], eta[lo:hi], f.weights[lo:hi])
			return float64(hi - lo)
		})
		if v.Coded() && !done {
			return
		} else if !done || total != float64(v.Rows) {
			t.Fatalf("the pass was done: %v, on %v rows", done, total)
		}
		checkProducts(t, f, v, columns, b, eta, r, dots, 1e-14)
	})
}

// Indicator columns need no values, until one comes that is not.
func TestIndicatorColumnsInPassesAndCrossProducts(t *testing.T) {
	const rows, cols = 2*sparseTileRows + 5, 40
	f := newFixture(kinds["sparse"], rows, 1)
	f.cells = Vectors(cols, rows)
	for j, column := range f.cells {
		for i, x := range f.normal(rows) {
			if x > 0.5 && j == 30 {
				column[i] = x
			} else if x > 0.5 {
				column[i] = float64(j + 1)
			}
		}
	}
	f.matrix = buildSparse(f.cells)
	v := f.view(t, nil, true)
	columns, got := v.AllColumns(), Vectors(cols, cols)
	var lists RowLists
	for first := 0; first < cols; first += 4 {
		v.SparseCross(&lists, columns[:first+4], first, 1, f.weights, 1, got)
	}
	for a, row := range v.GramUntil(columns, func() bool { return false }) {
		for b, want := range row[:a+1] {
			near(t, "a cross-product", got[a][b], want, 1e-11)
		}
	}
	b, eta, r, dots := f.normal(cols), f.normal(rows), f.weighted(1), make([]float64, cols)
	if _, done := v.Pass(columns, b, eta, r, dots, func(int, int) float64 { return 0 }); !done {
		t.Fatal("there was no pass")
	}
	checkProducts(t, f, v, columns, b, eta, r, dots, 1e-14)
}

func TestComponentsFindThePlantedFactors(t *testing.T) {
	const rows, cols = 120, 60
	for name, k := range kinds {
		f := newFixture(k, rows, cols)
		first, second := f.normal(rows), f.normal(rows)
		for j := range f.cells {
			f.cells[j] = f.normal(rows)
			kernel.Axpy(3, first, f.cells[j])
			kernel.Axpy(float64(4*(j%2)-2), second, f.cells[j])
			kernel.Affine(f.cells[j], f.cells[j], 0, float64(j+1))
		}
		f.matrix = k.build(f.cells)
		v := f.view(t, nil, false)
		columns, correlations := v.AllColumns(), mat.NewSymDense(cols-1, nil)
		gram := v.GramUntil(columns, func() bool { return false })
		correlation := func(a, b int) float64 { return gram[a][b] / v.Norm(a) / v.Norm(b) }
		for a := range cols - 1 {
			for b := range a + 1 {
				correlations.SetSym(a, b, correlation(a, b))
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(correlations, false)
		components := v.NewComponents()
		components.Follow(columns, span(0, cols-1))
		components.Refine(4)
		for rank, want := range []float64{eigen.Values(nil)[cols-2], eigen.Values(nil)[cols-3]} {
			near(t, name+": a variance", components.Variances[rank], want, 1e-4*want)
		}
		components.Truncate(2)
		components.Follow(columns, span(0, cols))
		components.Complete()
		near(t, name+": a new column's correlation", kernel.Dot(components.Loadings(&columns[cols-1]), components.Loadings(&columns[3])), correlation(cols-1, 3), 0.05)
	}
}
