package kernel

import "testing"

func TestChoose(t *testing.T) {
	all := []instructionSet{portable, avx2, avx512}
	for _, c := range []struct {
		sets  []instructionSet
		limit string
		want  instructionSet
	}{
		{all, "", avx512},
		{all, "unheard of", avx512},
		{all, "AVX2", avx2},
		{all, "portable", portable},
		{all[:2], "avx512", avx2},
		{[]instructionSet{portable, neon}, "", neon},
		{[]instructionSet{portable, neon}, "portable", portable},
	} {
		if got := choose(c.sets, c.limit); got != c.want {
			t.Errorf("choose(%v, %q) = %v, want %v", c.sets, c.limit, got, c.want)
		}
	}
}

func TestShortSlicesPanic(t *testing.T) {
	long, short, index := make([]float64, 8), make([]float64, 7), make([]int32, 8)
	good, bad := [][]float64{long, long}, [][]float64{long, short}
	eight := fill(8, func() []float64 { return long })
	singles := make([]float32, 8)
	calls := map[string]func(){
		"Sift":             func() { Sift(long, short, 0, 1) },
		"Dot32":            func() { Dot32(singles, short) },
		"Axpy32":           func() { Axpy32(1, singles, short) },
		"MulAxpy32 w":      func() { MulAxpy32(1, short, singles, long) },
		"MulAxpy32 y":      func() { MulAxpy32(1, long, singles, short) },
		"Affine32":         func() { Affine32(short, singles, 0, 1) },
		"ShiftedSums32":    func() { ShiftedSums32(singles, short, 0) },
		"Dots32":           func() { Dots32([][]float32{singles}, 1, long, long) },
		"Combine32":        func() { Combine32([][]float32{singles}, 1, long, long) },
		"Dot":              func() { Dot(long, short) },
		"Axpy":             func() { Axpy(1, long, short) },
		"MulAxpy w":        func() { MulAxpy(1, short, long, long) },
		"MulAxpy y":        func() { MulAxpy(1, long, long, short) },
		"Mul dst":          func() { Mul(short, long, long) },
		"Mul y":            func() { Mul(long, long, short) },
		"Affine":           func() { Affine(short, long, 0, 1) },
		"Rotate":           func() { Rotate(long, short, 1, 0) },
		"ShiftedSums":      func() { ShiftedSums(long, short, 0) },
		"Range":            func() { Range(long[:0]) },
		"Exp":              func() { Exp(short, long) },
		"Log1p":            func() { Log1p(short, long) },
		"Dots columns":     func() { Dots(bad, 0, long, long) },
		"Dots lo":          func() { Dots(good, -1, long, long) },
		"Dots out":         func() { Dots(eight, 0, long, short) },
		"Combine columns":  func() { Combine(good, 1, long, long) },
		"Combine weights":  func() { Combine(eight, 0, short, long) },
		"Cross a":          func() { Cross(bad, good, 0, 8, good, 0) },
		"Cross b":          func() { Cross(good, bad, 0, 8, good, 0) },
		"Cross at":         func() { Cross(good, good, 0, 8, good, 7) },
		"Cross out":        func() { Cross(eight, good, 0, 8, good, 0) },
		"Product columns":  func() { Product(bad, good, 0, 8, good) },
		"Product weights":  func() { Product(eight, bad, 0, 8, good) },
		"Product out":      func() { Product(good, good, 0, 8, bad) },
		"Transpose dst":    func() { Transpose(eight, 1, make([]float64, 64), 8, 8) },
		"Transpose src":    func() { Transpose(eight, 0, make([]float64, 63), 8, 8) },
		"Transpose stride": func() { Transpose(eight, 0, make([]float64, 64), -8, 8) },
		"Quantize":         func() { Quantize(make([]int8, 7), long, 0, 1) },
		"CodeDots codes":   func() { CodeDots(make([]int8, 255), make([]int16, 32), long) },
		"CodeDots levels":  func() { CodeDots(make([]int8, 256), make([]int16, 31), long) },
		"SparseDot":        func() { SparseDot(index, short, long) },
		"SparseDots start": func() { SparseDots([]int{0}, index, long, long, long[:1]) },
		"SparseDots end":   func() { SparseDots([]int{0, 8}, index, short, long, long[:1]) },
		"SparseAxpy":       func() { SparseAxpy(1, index, short, long) },
		"SparseMulAxpy":    func() { SparseMulAxpy(1, long, index, short, long) },
	}
	eachSet(t, func(t *testing.T) {
		for name, call := range calls {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s did not panic", name)
					}
				}()
				call()
			}()
		}
	})
}

func TestArgumentsStayOnTheStack(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(3, func() {
			var x, y, z [9]float64
			columns, out := [][]float64{x[:], x[:]}, [][]float64{y[:], z[:]}
			Axpy(Dot(x[:], y[:]), x[:], y[:])
			Dots(columns, 0, y[:], z[:])
			Cross(columns, columns, 0, 9, out, 0)
			Product(columns, columns, 0, 9, out)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
