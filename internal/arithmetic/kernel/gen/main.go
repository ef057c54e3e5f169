// Gen writes the amd64 assembly of package kernel, and its dispatch on every
// architecture. Run it with go generate in that package.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
)

// A kernel is one inner loop. Package kernel supplies namePortable, and
// nameNEON if neon is set.
type kernel struct {
	name, signature string
	emit            func(*emitter)
	narrow          bool // AVX-512 machines run the AVX2 code
	neon            bool
}

var kernels = []kernel{
	{name: "dot", signature: "(x, y []float64) float64", emit: dot, neon: true},
	{name: "sum", signature: "(x []float64) float64", emit: sum},
	{name: "axpy", signature: "(a float64, x, y []float64)", emit: axpy, neon: true},
	{name: "mulAxpy", signature: "(a float64, w, x, y []float64)", emit: mulAxpy},
	{name: "mul", signature: "(dst, x, y []float64)", emit: mul},
	{name: "affine", signature: "(dst, x []float64, shift, scale float64)", emit: affine},
	{name: "blend", signature: "(dst, x, y []float64, a, b, c float64)", emit: blend, narrow: true},
	{name: "markBeyond", signature: "(marks []uint64, x, y []float64, a, b, c, limit float64)", emit: markBeyond, narrow: true},
	{name: "rotate", signature: "(x, y []float64, c, s float64)", emit: rotate},
	{name: "shiftedSums", signature: "(x, w []float64, shift float64) (sum, squares float64)", emit: shiftedSums},
	{name: "extremes", signature: "(x []float64) (lo, hi float64)", emit: extremes},
	{name: "exp", signature: "(dst, x []float64)", emit: exp},
	{name: "log1p", signature: "(dst, x []float64)", emit: log1p},
	{name: "dots", signature: "(columns [][]float64, lo int, v, out []float64)", emit: dots},
	{name: "combine", signature: "(columns [][]float64, lo int, weights, y []float64)", emit: combine},
	{name: "crossStrip", signature: "(a, b, ahead [][]float64, lo, hi int, out [][]float64, at int)", emit: crossStrip, neon: true},
	{name: "productStrip", signature: "(columns, weights [][]float64, first, lo, hi int, out [][]float64)", emit: productStrip},
	{name: "transpose", signature: "(columns [][]float64, at int, src []float64, stride, rows int)", emit: transpose, narrow: true},
	{name: "quantize", signature: "(codes []int8, x []float64, shift, scale float64) float64", emit: quantize},
	{name: "addCodeDots", signature: "(codes []int8, stride, ahead int, levels []int16, out []float64)", emit: addCodeDots},
	{name: "sparseDot", signature: "(index []int32, values, v []float64) float64", emit: sparseDot, narrow: true},
	{name: "sparseDots", signature: "(start []int, index []int32, values, v, out []float64)", emit: sparseDots, narrow: true},
	{name: "sparseAxpy", signature: "(a float64, index []int32, values, y []float64)", emit: sparseAxpy, narrow: true},
	{name: "sparseMulAxpy", signature: "(a float64, w []float64, index []int32, values, y []float64)", emit: sparseMulAxpy, narrow: true},
}

func main() {
	build.ConstraintExpr("!purego")
	for _, k := range kernels {
		function(k, avx2)
		if !k.narrow {
			function(k, avx512)
		}
	}
	build.Generate()
	if err := writeDispatch(); err != nil {
		log.Fatal(err)
	}
}
