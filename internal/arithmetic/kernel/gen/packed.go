package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The packed kernels compute in float32, on lengths that every register divides.

func singleAt(base, i reg.Register) Mem { return Mem{Base: base, Index: i, Scale: 4} }

// A packedTile is some columns and every vector of a strip. Its pointers are to
// entry hi, and cell addresses the entry of the small matrix for a pair of them.
type packedTile struct {
	*emitter
	columns, vectors []reg.Register
	cell             func(j, k int) Mem
}

// eachPackedTile covers the columns with tiles that have a register for each cell.
func (e *emitter) eachPackedTile(body func(packedTile)) {
	ends := func(headers reg.Register, n int) []reg.Register {
		ps, hi := make([]reg.Register, n), integer("hi")
		for j := range ps {
			ps[j] = copyOf(at(headers, j*headerBytes))
			LEAQ(singleAt(ps[j], hi), ps[j])
		}
		return ps
	}
	headers, left, cells := local(pointer("columns")), local(length("columns")), local(pointer("cells"))
	e.choose(length("vectors"), strip, func(width int) {
		vectors := ends(pointer("vectors"), width)
		for _, height := range []int{min(4, (e.registers-1)/(width+1)), 1} {
			e.repeat(left, height, func() {
				body(packedTile{e, ends(copyOf(headers), height), vectors, func(j, k int) Mem {
					row := integer("stride")
					IMUL3Q(U8(j), row, row)
					SHLQ(U8(2), row)
					ADDQ(cells, row)
					return at(row, 4*k)
				}})
				step := integer("stride")
				IMUL3Q(U8(4*height), step, step)
				ADDQ(step, cells)
				ADDQ(U32(height*headerBytes), headers)
			})
		}
	})
}

// stream loads each vector's worth of the columns into held, and runs body.
func (t packedTile) stream(body func(held []vector, i reg.Register)) {
	held, i, loop := t.emitter.vectors(len(t.columns)), integer("lo"), t.label("entry")
	SUBQ(integer("hi"), i)
	Label(loop)
	for u := 0; u < lineBytes; u += 8 * t.lanes {
		for j, p := range t.columns {
			VMOVUPS(singleAt(p, i), held[j])
		}
		body(held, i)
		ADDQ(U8(2*t.lanes), i)
	}
	JL(LabelRef(loop))
}

func packedDots(e *emitter) {
	e.eachPackedTile(func(t packedTile) {
		sums, v := several(len(t.columns), func() []vector { return e.zeros(len(t.vectors)) }), e.vector()
		e.scope(func() {
			t.stream(func(held []vector, i reg.Register) {
				for k, p := range t.vectors {
					VMOVUPS(singleAt(p, i), v)
					for j := range held {
						VFMADD231PS(v, held[j], sums[j][k])
					}
				}
			})
		})
		for j, row := range sums {
			total, dst := e.singleTotals(row, v), t.cell(j, 0)
			for k := range row {
				VPERMILPS(U8(k), total, xmm(v))
				VADDSS(dst.Offset(4*k), xmm(v), xmm(v))
				VMOVSS(xmm(v), dst.Offset(4*k))
			}
		}
	})
}

// singleTotals returns the sum of the lanes of vs[k] in lane k, for up to four registers.
func (e *emitter) singleTotals(vs []vector, t vector) vector {
	for _, v := range vs {
		if e.wide() {
			VEXTRACTF64X4(U8(1), v, ymm(t))
			VADDPS(ymm(t), ymm(v), ymm(v))
		}
	}
	// Horizontal sums have no encoding for the upper sixteen registers.
	part := func(k int) vector { return ymm(vs[min(k, len(vs)-1)]) }
	first, second := part(0), ymm(t)
	if e.wide() {
		pairs := func(a, b, dst vector) {
			e.scope(func() {
				odd := ymm(e.vector())
				VSHUFPS(U8(0xdd), b, a, odd)
				VSHUFPS(U8(0x88), b, a, dst)
				VADDPS(odd, dst, dst)
			})
		}
		pairs(part(2), part(3), second)
		pairs(part(0), part(1), first)
		pairs(first, second, first)
		VEXTRACTF32X4(U8(1), first, xmm(t))
	} else {
		VHADDPS(part(3), part(2), second)
		VHADDPS(part(1), part(0), first)
		VHADDPS(second, first, first)
		VEXTRACTF128(U8(1), first, xmm(t))
	}
	VADDPS(xmm(t), xmm(first), xmm(first))
	return xmm(first)
}

func packedCombine(e *emitter) {
	e.eachPackedTile(func(t packedTile) {
		weights, sum := several(len(t.columns), func() []vector { return e.vectors(len(t.vectors)) }), e.vector()
		for j, row := range weights {
			src := t.cell(j, 0)
			for k, w := range row {
				VBROADCASTSS(src.Offset(4*k), w)
			}
		}
		t.stream(func(held []vector, i reg.Register) {
			for k, p := range t.vectors {
				VMOVUPS(singleAt(p, i), sum)
				for j := range held {
					VFMADD231PS(weights[j][k], held[j], sum)
				}
				VMOVUPS(sum, singleAt(p, i))
			}
		})
	})
}

// packet is the number of entries that divides a segment.
const packet = 4

// eachSegment runs body with the address of a segment's cell. body calls packets
// to loop over its entries. Each row and each cell has 1<<shift lanes.
func (e *emitter) eachSegment(shift uint8, body func(cell Mem, packets func(func(rows []Mem, values Mem)))) {
	const segmentBytes = 12
	segment, index, values, cells, v := pointer("segments"), pointer("index"), pointer("values"), pointer("cells"), pointer("v")
	e.repeat(length("segments"), 1, func() {
		k, end, slot := GP64(), GP64(), GP64()
		lanesAt := func(base reg.Register, i reg.GPVirtual) Mem {
			if shift > 0 {
				SHLQ(U8(shift), i)
			}
			return singleAt(base, i)
		}
		MOVLQZX(at(segment, 8), slot)
		body(lanesAt(cells, slot), func(each func([]Mem, Mem)) {
			MOVLQZX(at(segment, 0), k)
			MOVLQZX(at(segment, 4), end)
			loop := e.label("packet")
			Label(loop)
			var rows []Mem
			for pair := range packet / 2 {
				low, high := GP64(), GP64()
				MOVL(Mem{Base: index, Index: k, Scale: 2, Disp: 4 * pair}, high.As32())
				MOVWLZX(high.As16(), low.As32())
				SHRL(U8(16), high.As32())
				rows = append(rows, lanesAt(v, low), lanesAt(v, high))
			}
			each(rows, singleAt(values, k))
			ADDQ(U8(packet), k)
			CMPQ(k, end)
			JL(LabelRef(loop))
		})
		ADDQ(U8(segmentBytes), segment)
	})
}

func gatherSingles(rows []Mem, v vector) {
	VMOVSS(rows[0], v)
	for u, row := range rows[1:] {
		VINSERTPS(U8((u+1)<<4), row, v, v)
	}
}

func segmentDots(e *emitter) {
	e.eachSegment(0, func(cell Mem, packets func(func([]Mem, Mem))) {
		sum, t := xmm(e.zeros(1)[0]), xmm(e.vector())
		packets(func(rows []Mem, values Mem) {
			gatherSingles(rows, t)
			VMULPS(values, t, t)
			VADDPS(t, sum, sum)
		})
		VMOVHLPS(sum, sum, t)
		VADDPS(t, sum, sum)
		VMOVSHDUP(sum, t)
		VADDSS(t, sum, sum)
		VMOVSS(sum, cell)
	})
}

func segmentCombine(e *emitter) {
	e.eachSegment(0, func(cell Mem, packets func(func([]Mem, Mem))) {
		CMPL(cell, U8(0))
		e.unless(JE, func() {
			weight, sums := xmm(e.vector()), e.vectors(packet)
			VMOVSS(cell, weight)
			packets(func(rows []Mem, values Mem) {
				for u, row := range rows {
					VMOVSS(row, xmm(sums[u]))
					VFMADD231SS(values.Offset(4*u), weight, xmm(sums[u]))
				}
				for u, row := range rows {
					VMOVSS(xmm(sums[u]), row)
				}
			})
		})
	})
}

// laneShift gives the lanes of one AVX2 register.
const laneShift = 3

func laneDots(e *emitter) {
	e.eachSegment(laneShift, func(cell Mem, packets func(func([]Mem, Mem))) {
		sums, value := e.zeros(packet), e.vector()
		packets(func(rows []Mem, values Mem) {
			for u, row := range rows {
				VBROADCASTSS(values.Offset(4*u), value)
				VFMADD231PS(row, value, sums[u])
			}
		})
		VADDPS(sums[1], sums[0], sums[0])
		VADDPS(sums[3], sums[2], sums[2])
		VADDPS(sums[2], sums[0], sums[0])
		VMOVUPS(sums[0], cell)
	})
}

func laneCombine(e *emitter) {
	e.eachSegment(laneShift, func(cell Mem, packets func(func([]Mem, Mem))) {
		weights := e.vector()
		VMOVUPS(cell, weights)
		VPTEST(weights, weights)
		e.unless(JE, func() {
			sums := e.vectors(packet)
			packets(func(rows []Mem, values Mem) {
				for u, row := range rows {
					VBROADCASTSS(values.Offset(4*u), sums[u])
					VFMADD213PS(row, weights, sums[u])
				}
				for u, row := range rows {
					VMOVUPS(sums[u], row)
				}
			})
		})
	})
}

// narrow takes whole vectors. Adding and subtracting floor leaves no number
// that would be subnormal as a float32, which some processors are slow on.
func narrow(e *emitter) {
	const floor = 0x1p-40
	dst, x, scale, c := pointer("dst"), pointer("x"), e.broadcast("scale"), constant(floor, e.vector())
	e.repeat(length("x"), e.lanes, func() {
		v := e.vector()
		VMULPD(at(x, 0), scale, v)
		VADDPD(c, v, v)
		VSUBPD(c, v, v)
		VCVTPD2PSY(v, xmm(v))
		VMOVUPS(xmm(v), at(dst, 0))
		ADDQ(U8(8*e.lanes), x)
		ADDQ(U8(4*e.lanes), dst)
	})
}
