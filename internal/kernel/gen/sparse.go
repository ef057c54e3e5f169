package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels load entries one by one: gather instructions are slow on
// AMD, and on Intel processors with the Downfall mitigation.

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

// dot takes the last one to four entries under a mask, since a loop over them
// would end in a mispredicted branch for most columns.
func (c entries) dot(e *emitter, v reg.Register) vector {
	sum, picked, t := e.zeros(1)[0], e.vector(), e.vector()
	pick := func(row func(u int) reg.Register) {
		for i, half := range []vector{xmm(picked), xmm(t)} {
			VMOVSD(element(v, row(2*i)), half)
			VMOVHPD(element(v, row(2*i+1)), half, half)
		}
		VINSERTF128(U8(1), xmm(t), picked, picked)
	}
	DECQ(c.left)
	e.unless(JS, func() {
		e.repeat(c.left, 4, func() {
			pick(c.row)
			VFMADD231PD(c.value(0), picked, sum)
			ADDQ(U8(4), c.k)
		})
		last := copyOf(c.k)
		ADDQ(c.left, last)
		pick(func(u int) reg.Register {
			clamped := c
			clamped.k = GP64()
			LEAQ(at(c.k, u), clamped.k)
			CMPQ(clamped.k, last)
			CMOVQGT(last, clamped.k)
			return clamped.row(0)
		})
		INCQ(c.left)
		s := step{e, c.k, 1, e.firstLanes(c.left)}
		s.trim(picked)
		VFMADD231PD(s.load(c.values, 0, t), picked, sum)
	})
	return e.fold(VADDPD, sum)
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
	update := func(u int) {
		i, factor := c.row(u), a
		if w != nil {
			factor = aw
			VMULSD(element(w, i), a, aw)
		}
		VMOVSD(element(y, i), t)
		VFMADD231SD(c.value(u), factor, t)
		VMOVSD(t, element(y, i))
	}
	for _, size := range unrolled {
		e.repeat(c.left, size, func() {
			for u := range size {
				update(u)
			}
			ADDQ(U8(size), c.k)
		})
	}
}
