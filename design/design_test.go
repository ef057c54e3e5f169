package design_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/design"
)

type built struct {
	x   *design.Matrix
	err error
}

func build(x *design.Matrix, err error) built { return built{x, err} }

func TestEveryConstructorGivesTheSameMatrix(t *testing.T) {
	want := mat.NewDense(2, 3, []float64{1, 0, 0, 4, 5, 0})
	padded := mat.NewDense(3, 4, []float64{9, 9, 9, 9, 9, 1, 0, 0, 9, 4, 5, 0})
	for name, b := range map[string]built{
		"row-major":        build(design.RowMajor(2, 3, []float64{1, 0, 0, 4, 5, 0})),
		"column-major":     build(design.ColumnMajor(2, 3, []float64{1, 4, 0, 5, 0, 0})),
		"csc":              build(design.CSC(2, 3, []int{0, 2, 3, 3}, []int32{0, 1, 1}, []float64{1, 4, 5})),
		"csc with repeats": build(design.CSC(2, 3, []int{0, 3, 5, 5}, []int32{1, 0, 1, 1, 1}, []float64{3, 1, 1, 2, 3})),
		"csr unsorted":     build(design.CSR(2, 3, []int{0, 1, 4}, []int32{0, 1, 0, 1}, []float64{1, 2, 4, 3})),
		"triplets":         build(design.Triplets(2, 3, []int32{1, 1, 0, 1}, []int32{1, 0, 0, 1}, []float64{2, 4, 1, 3})),
		"gonum":            build(design.FromGonum(want)),
		"gonum slice":      build(design.FromGonum(padded.Slice(1, 3, 1, 4))),
		"gonum transpose":  build(design.FromGonum(mat.DenseCopyOf(want.T()).T())),
		"gonum band":       build(design.FromGonum(mat.NewBandDense(3, 2, 0, 1, []float64{1, 4, 5, 0}).T())),
	} {
		if b.err != nil {
			t.Fatalf("%s: %v", name, b.err)
		}
		if rows, cols := b.x.Dims(); rows != 2 || cols != 3 || !math.IsNaN(b.x.At(2, 0)) {
			t.Errorf("%s: the shape is %d by %d", name, rows, cols)
		}
		for cell := range 6 {
			if i, j := cell/3, cell%3; b.x.At(i, j) != want.At(i, j) {
				t.Errorf("%s: cell %d, %d is %v", name, i, j, b.x.At(i, j))
			}
		}
	}
}

func TestMalformedMatricesAreRefused(t *testing.T) {
	one, tooMany := []float64{1}, math.MaxInt32
	tooMany++
	for want, b := range map[string]built{
		"needs 4 values, not 1":    build(design.RowMajor(2, 2, one)),
		"cannot be -1 by 2":        build(design.ColumnMajor(-1, 2, nil)),
		"from 0 to 2147483647":     build(design.CSC(tooMany, 1, []int{0, 0}, nil, nil)),
		"need 3 start offsets":     build(design.CSC(2, 2, []int{0, 1}, []int32{0}, one)),
		"must rise from 0":         build(design.CSC(2, 2, []int{0, 5, 1}, []int32{0}, one)),
		"entry in row 2":           build(design.CSC(2, 1, []int{0, 1}, []int32{2}, one)),
		"entry in column -1":       build(design.CSR(1, 2, []int{0, 1}, []int32{-1}, one)),
		"outside the 2 by 2":       build(design.Triplets(2, 2, []int32{0}, []int32{2}, one)),
		"come with 0 row":          build(design.Triplets(2, 2, nil, []int32{0}, one)),
		"the gonum matrix is nil":  build(design.FromGonum((*mat.Dense)(nil))),
		"values come with 0 indic": build(design.CSR(1, 1, []int{0, 1}, nil, one)),
	} {
		if b.err == nil || !strings.Contains(b.err.Error(), want) {
			t.Errorf("got the error %v, want %q", b.err, want)
		}
	}
}
