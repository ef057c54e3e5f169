package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels load entries one by one: gather instructions are slower on
// AMD, and on Intel with current microcode.

// entries walks a sparse column.
type entries struct{ index, values, k, left reg.Register }

func wholeColumn() entries {
	k := GP64()
	XORQ(k, k)
	return entries{pointer("index"), pointer("values"), k, length("index")}
}

func (c entries) row(u int) reg.Register {
	i := GP64()
	MOVLQSX(Mem{Base: c.index, Index: c.k, Scale: 4, Disp: 4 * u}, i)
	return i
}

func (c entries) value(u int) Mem { return element(c.values, c.k).Offset(8 * u) }

func (c entries) each(e *emitter, body func(u int)) {
	for _, size := range unrolled {
		e.repeat(c.left, size, func() {
			for u := range size {
				body(u)
			}
			ADDQ(U8(size), c.k)
		})
	}
}

func (c entries) dot(e *emitter, v reg.Register) vector {
	sums, t := e.zeros(unroll), xmm(e.vector())
	c.each(e, func(u int) {
		VMOVSD(c.value(u), t)
		VFMADD231SD(element(v, c.row(u)), t, xmm(sums[u]))
	})
	for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}} {
		VADDSD(xmm(sums[pair[1]]), xmm(sums[pair[0]]), xmm(sums[pair[0]]))
	}
	return sums[0]
}

func sparseDot(e *emitter) { result(wholeColumn().dot(e, pointer("v")), 0) }

func sparseDots(e *emitter) {
	start, index, values, v, out := pointer("start"), pointer("index"), pointer("values"), pointer("v"), pointer("out")
	e.repeat(length("out"), 1, func() {
		c := entries{index, values, copyOf(at(start, 0)), copyOf(at(start, 8))}
		SUBQ(c.k, c.left)
		VMOVSD(xmm(c.dot(e, v)), at(out, 0))
		ADDQ(U8(8), start)
		ADDQ(U8(8), out)
	})
}

func sparseAxpy(e *emitter)    { scatter(e, nil) }
func sparseMulAxpy(e *emitter) { scatter(e, pointer("w")) }

func scatter(e *emitter, w reg.Register) {
	c, y, a, aw, t := wholeColumn(), pointer("y"), xmm(e.broadcast("a")), xmm(e.vector()), xmm(e.vector())
	c.each(e, func(u int) {
		i, factor := c.row(u), a
		if w != nil {
			factor = aw
			VMULSD(element(w, i), a, aw)
		}
		VMOVSD(element(y, i), t)
		VFMADD231SD(c.value(u), factor, t)
		VMOVSD(t, element(y, i))
	})
}
