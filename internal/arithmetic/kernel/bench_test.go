package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// measure reports how many billions of units body gets through in a second.
func measure(b *testing.B, name, unit string, amount int, body func()) {
	b.Run(name, func(b *testing.B) {
		eachSet(b, func(b *testing.B) {
			for b.Loop() {
				body()
			}
			b.ReportMetric(float64(amount)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), unit)
		})
	})
}

func uniform(n int) []float64 { return fill(n, rand.Float64) }

// dense returns the columns of one column-major matrix.
func dense(columns, n int) [][]float64 { return slices.Collect(slices.Chunk(uniform(columns*n), n)) }

// gathered returns columns from all over a larger matrix.
func gathered(columns, n int) [][]float64 {
	all := dense(2*columns, n)
	rand.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:columns]
}

func BenchmarkVector(b *testing.B) {
	for _, n := range []int{13, 1000} {
		x, y, z := uniform(n), uniform(n), uniform(n)
		measure(b, fmt.Sprint("Dot,n=", n), "GFLOP/s", 2*n, func() { Dot(x, y) })
		measure(b, fmt.Sprint("Axpy,n=", n), "GFLOP/s", 2*n, func() { Axpy(1e-9, x, y) })
		measure(b, fmt.Sprint("Rotate,n=", n), "GFLOP/s", 6*n, func() { Rotate(y, z, 0.6, 0.8) })
		measure(b, fmt.Sprint("Exp,n=", n), "Gvalue/s", n, func() { Exp(z, x) })
		measure(b, fmt.Sprint("Log1p,n=", n), "Gvalue/s", n, func() { Log1p(z, x) })
	}
}

func BenchmarkCross(b *testing.B) {
	for _, shape := range [][3]int{
		{500, 500, 256}, {500, 500, 512}, {500, 500, 70}, {400, 400, 2000}, {48, 48, 100000},
		{1, 400, 500}, {8, 400, 500}, {400, 8, 500}, {16, 20000, 500}, {20000, 16, 500}, {4, 4, 16}, {4, 4, 200},
	} {
		p, q, n := shape[0], shape[1], shape[2]
		left, right, out := gathered(p, n), gathered(q, n), dense(p, q)
		measure(b, fmt.Sprintf("%dx%d,n=%d", p, q, n), "GFLOP/s", 2*p*q*n, func() { Cross(left, right, 0, n, out, 0) })
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, shape := range [][3]int{{500, 100, 500}, {500, 100, 512}, {500, 100, 70}, {400, 8, 2000}, {200, 16, 50000}} {
		p, q, n := shape[0], shape[1], shape[2]
		columns, weights, out := gathered(p, n), dense(q, p), dense(q, n)
		measure(b, fmt.Sprintf("%dx%d,n=%d", p, q, n), "GFLOP/s", 2*p*q*n, func() { Product(columns, weights, 0, n, out) })
	}
}

func BenchmarkColumns(b *testing.B) {
	for _, shape := range [][2]int{{64, 500}, {1000, 500}, {25000, 500}, {200, 50000}} {
		p, n := shape[0], shape[1]
		columns, v, w := gathered(p, n), uniform(n), uniform(p)
		measure(b, fmt.Sprintf("Dots,%d,n=%d", p, n), "GB/s", 8*p*n, func() { Dots(columns, 0, v, w) })
		measure(b, fmt.Sprintf("Combine,%d,n=%d", p, n), "GB/s", 8*p*n, func() { Combine(columns, 0, w, v) })
	}
}

func BenchmarkFirstPass(b *testing.B) {
	const p, n = 50000, 500
	x, codes, panel := uniform(p*n), make([]int8, p*n), dense(64, n)
	pass := func(name string, body func(column []float64, codes []int8)) {
		measure(b, name, "GB/s", 8*p*n, func() {
			for j := range p {
				body(x[j*n:][:n], codes[j*n:])
			}
		})
	}
	pass("Range", func(column []float64, _ []int8) { Range(column) })
	pass("all", func(column []float64, codes []int8) {
		Range(column)
		ShiftedSums(column, nil, 0.5)
		Quantize(codes, column, 0.5, 200)
	})
	measure(b, "Transpose", "GB/s", 8*p*n, func() {
		for j := 0; j < p; j += len(panel) {
			Transpose(panel[:min(len(panel), p-j)], 0, x[j:], p, n)
		}
	})
}

func BenchmarkCodeDots(b *testing.B) {
	for _, shape := range [][2]int{{500, 512}, {50000, 512}, {50000, 96}, {10000, 2016}, {1000, 20000}} {
		p, n := shape[0], shape[1]
		codes, levels, out := slices.Repeat([]int8{3}, p*n), make([]int16, n), make([]float64, p)
		measure(b, fmt.Sprintf("%d,n=%d", p, n), "GB/s", p*n, func() { CodeDots(codes, levels, out) })
	}
}

func BenchmarkSparse(b *testing.B) {
	const n, entries = 20000, 1 << 20
	values, v := uniform(entries), uniform(n)
	for _, mean := range []int{3, 20, 1000} {
		start, index := []int{0}, []int32(nil)
		for len(index) < entries-2*mean {
			count := 1 + rand.IntN(2*mean-1)
			for k := range count {
				index = append(index, int32(k*(n/count)+rand.IntN(n/count)))
			}
			start = append(start, len(index))
		}
		out := make([]float64, len(start)-1)
		measure(b, fmt.Sprint("Dots,entries=", mean), "GFLOP/s", 2*len(index), func() { SparseDots(start, index, values, v, out) })
		measure(b, fmt.Sprint("Axpy,entries=", mean), "GFLOP/s", 2*len(index), func() {
			for j := range out {
				SparseAxpy(1e-9, index[start[j]:start[j+1]], values[start[j]:], v)
			}
		})
	}
}
