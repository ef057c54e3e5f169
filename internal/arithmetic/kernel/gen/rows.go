package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowLanes is kernel.Lanes.
const rowLanes = 8

// eachRow runs body on the lanes of each sparse row, which follow one another from p. entries
// runs its own argument on the lanes of each entry's column, with the entry in every lane of value.
func (e *emitter) eachRow(p reg.Register, body func(lanes []Mem, entries func(func(cells []Mem, value vector)))) {
	start, index, values, cells, stride := pointer("start"), pointer("index"), pointer("values"), pointer("cells"), integer("stride")
	lanesAt := func(first Mem) (all []Mem) {
		for u := 0; u < rowLanes; u += e.lanes {
			all = append(all, first.Offset(8*u))
		}
		return all
	}
	rows := length("start")
	DECQ(rows)
	e.repeat(rows, 1, func() {
		k, left := GP64(), GP64()
		MOVLQSX(at(start, 0), k)
		MOVLQSX(at(start, 4), left)
		SUBQ(k, left)
		body(lanesAt(at(p, 0)), func(entry func([]Mem, vector)) {
			e.repeat(left, 1, func() {
				j, value := GP64(), e.vector()
				MOVLQSX(Mem{Base: index, Index: k, Scale: 4}, j)
				IMULQ(stride, j)
				VBROADCASTSD(element(values, k), value)
				entry(lanesAt(element(cells, j)), value)
				INCQ(k)
			})
		})
		ADDQ(U8(4), start)
		ADDQ(U8(8*rowLanes), p)
	})
}

func rowDots(e *emitter) {
	e.eachRow(pointer("out"), func(lanes []Mem, entries func(func([]Mem, vector))) {
		sums := e.zeros(len(lanes))
		entries(func(cells []Mem, value vector) {
			for u, sum := range sums {
				VFMADD231PD(cells[u], value, sum)
			}
		})
		for u, sum := range sums {
			VMOVUPD(sum, lanes[u])
		}
	})
}

func rowAxpys(e *emitter) {
	e.eachRow(pointer("v"), func(lanes []Mem, entries func(func([]Mem, vector))) {
		factors, sum := e.vectors(len(lanes)), e.vector()
		for u, factor := range factors {
			VMOVUPD(lanes[u], factor)
		}
		entries(func(cells []Mem, value vector) {
			for u, factor := range factors {
				VMOVUPD(cells[u], sum)
				VFMADD231PD(factor, value, sum)
				VMOVUPD(sum, cells[u])
			}
		})
	})
}

// keepChosen writes every tag, and keeps it by counting it, since a branch would be mispredicted.
func keepChosen(e *emitter) {
	start, index, chosen, tags, starts, kept := pointer("start"), pointer("index"), pointer("chosen"), pointer("tags"), pointer("starts"), pointer("kept")
	first, rows, count := Load(Param("first"), GP32()), length("start"), GP64()
	next := Mem{Base: kept, Index: count, Scale: 4}
	XORQ(count, count)
	DECQ(rows)
	e.repeat(rows, 1, func() {
		k, left := GP64(), GP64()
		MOVL(count.As32(), at(starts, 0))
		MOVL(first, next)
		INCQ(count)
		MOVLQSX(at(start, 0), k)
		MOVLQSX(at(start, 4), left)
		SUBQ(k, left)
		for _, group := range []int{4, 1} {
			e.repeat(left, group, func() {
				j, word := GP64(), GP64()
				for u := range group {
					MOVL(Mem{Base: tags, Index: k, Scale: 4, Disp: 4 * u}, word.As32())
					MOVL(word.As32(), next)
					MOVL(Mem{Base: index, Index: k, Scale: 4, Disp: 4 * u}, j.As32())
					MOVQ(j, word)
					SHRQ(U8(6), word)
					MOVQ(element(chosen, word), word)
					BTQ(j, word)
					ADCQ(U8(0), count)
				}
				ADDQ(U8(group), k)
			})
		}
		ADDQ(U8(4), start)
		ADDQ(U8(4), starts)
	})
	MOVL(count.As32(), at(starts, 0))
}

// largestIndex takes whole vectors.
func largestIndex(e *emitter) {
	index, most, t := pointer("index"), e.zeros(1)[0], e.vector()
	e.repeat(length("index"), rowLanes, func() {
		VPMAXUD(at(index, 0), most, most)
		ADDQ(U8(4*rowLanes), index)
	})
	VEXTRACTI128(U8(1), most, xmm(t))
	for _, order := range []U8{0x4e, 0xb1} {
		VPMAXUD(xmm(t), xmm(most), xmm(most))
		VPSHUFD(order, xmm(most), xmm(t))
	}
	VPMAXUD(xmm(t), xmm(most), xmm(most))
	largest := GP32()
	VMOVD(xmm(most), largest)
	Store(largest, ReturnIndex(0))
}
