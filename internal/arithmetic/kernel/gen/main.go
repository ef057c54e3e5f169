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
	// signature32, if set, is that of a twin, name32, which reads its data as
	// float32. Both come from emit, and share a generic portable function.
	signature32 string
	single      bool // this is such a twin
}

// withTwins returns the kernels, each followed by its float32 twin if it has one.
func withTwins() (all []kernel) {
	for _, k := range kernels {
		all = append(all, k)
		if k.signature32 != "" {
			all = append(all, kernel{name: k.name + "32", signature: k.signature32, emit: k.emit, narrow: k.narrow, single: true})
		}
	}
	return all
}

var kernels = []kernel{
	{name: "dot", signature: "(x, y []float64) float64", emit: dot, neon: true,
		signature32: "(x []float32, y []float64) float64"},
	{name: "sum", signature: "(x []float64) float64", emit: sum},
	{name: "axpy", signature: "(a float64, x, y []float64)", emit: axpy, neon: true,
		signature32: "(a float64, x []float32, y []float64)"},
	{name: "mulAxpy", signature: "(a float64, w, x, y []float64)", emit: mulAxpy,
		signature32: "(a float64, w []float64, x []float32, y []float64)"},
	{name: "mul", signature: "(dst, x, y []float64)", emit: mul},
	{name: "affine", signature: "(dst, x []float64, shift, scale float64)", emit: affine,
		signature32: "(dst []float64, x []float32, shift, scale float64)"},
	{name: "blend", signature: "(dst, x, y []float64, a, b, c float64)", emit: blend, narrow: true},
	{name: "markBeyond", signature: "(marks []uint64, x, y []float64, a, b, c, limit float64)", emit: markBeyond, narrow: true},
	{name: "rotate", signature: "(x, y []float64, c, s float64)", emit: rotate},
	{name: "shiftedSums", signature: "(x, w []float64, shift float64) (sum, squares float64)", emit: shiftedSums,
		signature32: "(x []float32, w []float64, shift float64) (sum, squares float64)"},
	{name: "extremes", signature: "(x []float64) (lo, hi float64)", emit: extremes},
	{name: "prefetch", signature: "(x []float64)", emit: prefetch, narrow: true},
	{name: "exp", signature: "(dst, x []float64)", emit: exp},
	{name: "log1p", signature: "(dst, x []float64)", emit: log1p},
	{name: "dots", signature: "(columns [][]float64, lo int, v, out []float64)", emit: dots,
		signature32: "(columns [][]float32, lo int, v, out []float64)"},
	{name: "combine", signature: "(columns [][]float64, lo int, weights, y []float64)", emit: combine,
		signature32: "(columns [][]float32, lo int, weights, y []float64)"},
	{name: "crossStrip", signature: "(a, b, ahead [][]float64, lo, hi int, out [][]float64, at int)", emit: crossStrip, neon: true,
		signature32: "(a [][]float64, b, ahead [][]float32, lo, hi int, out [][]float64, at int)"},
	{name: "productStrip", signature: "(columns, weights [][]float64, first, lo, hi int, out [][]float64)", emit: productStrip},
	{name: "transpose", signature: "(columns [][]float64, at int, src []float64, stride, rows int)", emit: transpose, narrow: true,
		signature32: "(columns [][]float64, at int, src []float32, stride, rows int)"},
	{name: "quantize", signature: "(codes []int8, x []float64, shift, scale float64) float64", emit: quantize},
	{name: "addCodeDots", signature: "(codes []int8, stride, ahead int, levels []int16, out []float64)", emit: addCodeDots},
	{name: "codedDots", signature: "(codes [][]byte, tables [][4]float64, skip int, v, out []float64)", emit: codedDots,
		signature32: "(codes [][]byte, tables [][4]float32, skip int, v, out []float32)"},
	{name: "codedAdd", signature: "(codes [][]byte, tables [][4]float64, skip int, y []float64)", emit: codedAdd,
		signature32: "(codes [][]byte, tables [][4]float32, skip int, y []float32)"},
	{name: "sparseDot", signature: "(index []int32, values, v []float64) float64", emit: sparseDot, narrow: true},
	{name: "sparseDots", signature: "(start []int, index []int32, values, v, out []float64)", emit: sparseDots, narrow: true},
	{name: "sparseAxpy", signature: "(a float64, index []int32, values, y []float64)", emit: sparseAxpy, narrow: true},
	{name: "sparseMulAxpy", signature: "(a float64, w []float64, index []int32, values, y []float64)", emit: sparseMulAxpy, narrow: true},
	{name: "rowDots", signature: "(start, index []int32, values, cells []float64, stride int, out []float64)", emit: rowDots},
	{name: "rowAxpys", signature: "(start, index []int32, values, cells []float64, stride int, v []float64)", emit: rowAxpys},
	{name: "keepChosen", signature: "(start, index []int32, chosen []uint64, tags []int32, first int32, starts, kept []int32)", emit: keepChosen, narrow: true},
	{name: "largestIndex", signature: "(index []int32) uint32", emit: largestIndex, narrow: true},
	{name: "packedDots", signature: "(columns, vectors [][]float32, lo, hi int, cells []float32, stride int)", emit: packedDots},
	{name: "packedCombine", signature: "(columns, vectors [][]float32, lo, hi int, cells []float32, stride int)", emit: packedCombine},
	{name: "segmentDots", signature: "(segments [][3]uint32, index []uint16, values, v, cells []float32)", emit: segmentDots, narrow: true},
	{name: "segmentCombine", signature: "(segments [][3]uint32, index []uint16, values, v, cells []float32)", emit: segmentCombine, narrow: true},
	{name: "laneDots", signature: "(segments [][3]uint32, index []uint16, values, v, cells []float32)", emit: laneDots, narrow: true},
	{name: "laneCombine", signature: "(segments [][3]uint32, index []uint16, values, v, cells []float32)", emit: laneCombine, narrow: true},
	{name: "narrow", signature: "(dst []float32, x []float64, scale float64)", emit: narrow, narrow: true},
	{name: "minusMagnitude", signature: "(dst, x []float64)", emit: minusMagnitude, narrow: true},
	{name: "finishLogistic", signature: "(losses, wrong, right, x []float64)", emit: finishLogistic, narrow: true},
	{name: "indicatorDot", signature: "(index []int32, v []float64) float64", emit: indicatorDot, narrow: true},
	{name: "indicatorAdd", signature: "(a float64, index []int32, y []float64)", emit: indicatorAdd, narrow: true},
	{name: "subgradient", signature: "(dst, x, g, threshold, ridge []float64)", emit: subgradient, narrow: true},
	{name: "keepOutward", signature: "(v, x, descent, threshold []float64)", emit: keepOutward, narrow: true},
	{name: "stepToKinks", signature: "(to, overshoot, x, d, threshold []float64, length float64)", emit: stepToKinks, narrow: true},
	{name: "census", signature: "(text []byte) (newlines int, high, returns bool)", emit: census, narrow: true},
	{name: "sift", signature: "(values, near []float64, lo, hi float64) (kept, below int)", emit: sift, narrow: true},
	{name: "readFields", signature: readFieldsSignature, emit: readFields, narrow: true},
}

func main() {
	build.ConstraintExpr("!purego")
	for _, k := range withTwins() {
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
