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
			loadPair(v, [2]reg.Register{row(2 * i), row(2*i + 1)}, half)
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

// scatter loads a group of entries before it stores any, since no row repeats.
func scatter(e *emitter, w reg.Register) {
	c, y, a := wholeColumn(), pointer("y"), xmm(e.broadcast("a"))
	for _, pairs := range []int{2, 1} {
		e.repeat(c.left, 2*pairs, func() {
			var rows [][2]reg.Register
			sums, aw := e.vectors(pairs), xmm(e.vector())
			for u, sum := range sums {
				rows = append(rows, [2]reg.Register{c.row(2 * u), c.row(2*u + 1)})
				factor := a
				if w != nil {
					factor = loadPair(w, rows[u], aw)
					VMULPD(a, aw, aw)
				}
				VFMADD231PD(c.value(2*u), factor, loadPair(y, rows[u], sum))
			}
			for u, sum := range sums {
				VMOVSD(xmm(sum), element(y, rows[u][0]))
				VMOVHPD(xmm(sum), element(y, rows[u][1]))
			}
			ADDQ(U8(2*pairs), c.k)
		})
	}
	e.repeat(c.left, 1, func() {
		i, t := c.row(0), xmm(e.vector())
		if w != nil {
			VMULSD(element(w, i), a, a)
		}
		VMOVSD(element(y, i), t)
		VFMADD231SD(c.value(0), a, t)
		VMOVSD(t, element(y, i))
	})
}

// loadPair fills the low half of v with two entries of p.
func loadPair(p reg.Register, rows [2]reg.Register, v vector) vector {
	VMOVSD(element(p, rows[0]), xmm(v))
	VMOVHPD(element(p, rows[1]), xmm(v), xmm(v))
	return xmm(v)
}

// eachIndicator runs body on the addresses in p of four entries at a time, and then of one.
func (e *emitter) eachIndicator(p reg.Register, body func(rows []Mem)) {
	index, left := pointer("index"), length("index")
	for _, count := range []int{4, 1} {
		e.repeat(left, count, func() {
			rows := make([]Mem, count)
			for u := range rows {
				i := GP64()
				MOVLQSX(at(index, 4*u), i)
				rows[u] = element(p, i)
			}
			body(rows)
			ADDQ(U8(4*count), index)
		})
	}
}

func indicatorDot(e *emitter) {
	sums := e.zeros(4)
	e.eachIndicator(pointer("v"), func(rows []Mem) {
		for u, row := range rows {
			VADDSD(row, xmm(sums[u]), xmm(sums[u]))
		}
	})
	result(e.fold(VADDPD, sums...), 0)
}

func indicatorAdd(e *emitter) {
	a, sums := xmm(e.broadcast("a")), e.vectors(4)
	e.eachIndicator(pointer("y"), func(rows []Mem) {
		for u, row := range rows {
			VADDSD(row, a, xmm(sums[u]))
		}
		for u, row := range rows {
			VMOVSD(xmm(sums[u]), row)
		}
	})
}
