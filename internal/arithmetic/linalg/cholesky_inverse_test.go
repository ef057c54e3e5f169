package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestInverseDeterminantAndDefiniteness(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{1, 5, 24, 103} {
		root := mat.NewDense(size, 2*size, nil)
		root.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, root)
		var a, product mat.Dense
		a.Mul(root, root.T())
		var f Cholesky
		fill := func(i int, row []float64) { copy(row, a.RawRowView(i)) }
		f.Append(nil, size, fill)
		inverse, rows := mat.NewDense(size, size, nil), make([][]float64, size)
		for i := range rows {
			rows[i] = inverse.RawRowView(i)
		}
		f.Invert(nil, rows)
		product.Mul(&a, inverse)
		for i := range size {
			product.Set(i, i, product.At(i, i)-1)
		}
		if logDet, _ := mat.LogDet(&a); !(product.Norm(2) < 1e-11) || !(math.Abs(f.LogDet()-logDet) < 1e-10) || f.FirstIndefinite() != -1 {
			t.Errorf("size %d: the inverse is off by %v, and log det by %v", size, product.Norm(2), f.LogDet()-logDet)
		}
		last := size - 1
		a.Set(last, last, a.At(last, last)-1.001/inverse.At(last, last))
		f.Reset()
		if f.Append(nil, size, fill); f.FirstIndefinite() != last {
			t.Errorf("size %d: a negative pivot was missed", size)
		}
	}
}
