package design_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

func TestFloat32FitsAsItsWidenedCopyDoes(t *testing.T) {
	tolerance := 0.0
	if kernel.InstructionSet() == "neon" { // it adds float32 and float64 in different orders
		tolerance = 1e-5
	}
	random := rand.New(rand.NewPCG(3, 2))
	for _, shape := range [][2]int{{90, 800}, {3000, 20}} {
		rows, cols := shape[0], shape[1]
		byRow, byColumn, wide := make([]float32, rows*cols), make([]float32, rows*cols), make([]float64, rows*cols)
		y := make([]float64, rows)
		for i := range rows {
			for j := range cols {
				x := float32(random.NormFloat64() + float64(j%3/2*100))
				byRow[i*cols+j], byColumn[j*rows+i], wide[j*rows+i] = x, x, float64(x)
			}
			if wide[i]-wide[2*rows+i]+100 > 2*random.NormFloat64() {
				y[i] = 1
			}
		}
		widened, _ := design.ColumnMajor(rows, cols, wide)
		rowMajor, _ := design.RowMajor32(rows, cols, byRow)
		columnMajor, _ := design.ColumnMajor32(rows, cols, byColumn)
		for _, family := range []riata.Family{riata.Gaussian, riata.Binomial} {
			fit := func(x *design.Matrix) []float64 {
				path, err := riata.FitPath(t.Context(), riata.Data{X: x, Y: y}, riata.Options{Family: family, Lambdas: []float64{0.1, 0.03, 0.01}})
				if err != nil {
					t.Fatal(err)
				}
				link, err := path.Predict(2, x, nil, riata.Link)
				if err != nil {
					t.Fatal(err)
				}
				return append(link, path.Solutions[2].Gap)
			}
			want := fit(widened)
			for _, x := range []*design.Matrix{rowMajor, columnMajor} {
				for i, got := range fit(x) {
					if !(math.Abs(got-want[i]) <= tolerance) {
						t.Fatalf("%v, %v: result %d is %v, want %v", shape, family, i, got, want[i])
					}
				}
			}
		}
	}
}
