package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strip is the most columns of b, or outputs, that one strip takes.
const strip = 4

// dots gives every column two partial sums, in a group of any size.
func dots(e *emitter) {
	headers, left, v, out := pointer("columns"), length("columns"), pointer("v"), pointer("out")
	t := e.vector()
	for _, size := range []int{4, 2, 1} {
		e.repeat(left, size, func() {
			ps := e.dataColumns(headers, size, integer("lo"))
			sums := [][]vector{e.zeros(size), e.zeros(size)}
			e.sweep(length("v"), []int{2, 1}, func(s step) {
				for u, entries := range s.loadAll(v) {
					for j, p := range ps {
						VFMADD231PD(s.operand(p, u, t), entries, sums[u][j])
					}
				}
			})
			each(VADDPD, sums[1], sums[0], sums[0])
			put(e.totals(sums[0], t), size, at(out, 0), false, t)
			ADDQ(U8(size*headerBytes), headers)
			ADDQ(U8(size*8), out)
		})
	}
}

// combine adds the columns to each entry in order, as productStrip does.
func combine(e *emitter) {
	headers, left, weights, y := pointer("columns"), length("columns"), pointer("weights"), pointer("y")
	t := e.vector()
	for _, size := range []int{6, 4, 2, 1} {
		e.repeat(left, size, func() {
			ps, ws := e.dataColumns(headers, size, integer("lo")), e.vectors(size)
			for j, w := range ws {
				VBROADCASTSD(at(weights, 8*j), w)
			}
			e.sweep(length("y"), unrolled, func(s step) {
				sums := s.loadAll(y)
				for j, p := range ps {
					for u, sum := range sums {
						VFMADD231PD(s.operand(p, u, t), ws[j], sum)
					}
				}
				s.storeAll(sums, y)
			})
			ADDQ(U8(size*headerBytes), headers)
			ADDQ(U8(size*8), weights)
		})
	}
}

// productStrip holds a tile of the outputs in registers while it adds every
// column to it.
func productStrip(e *emitter) {
	tall := (e.registers - 1) / (strip + 1)
	e.choose(length("out"), strip, func(outputs int) {
		ws := columns(pointer("weights"), outputs, integer("first"))
		left, lo := integer("hi"), integer("lo")
		SUBQ(lo, left)
		e.sweep(left, []int{tall, (tall + 1) / 2, 1}, func(s step) {
			row := GP64()
			LEAQ(Mem{Base: lo, Index: s.i, Scale: 1}, row)
			s.i = row
			productTile(s, ws)
		})
	})
}

func productTile(s step, ws []reg.Register) {
	output := func(k int) reg.Register { return copyOf(at(pointer("out"), k*headerBytes)) }
	sums := make([][]vector, len(ws))
	for k := range sums {
		sums[k] = s.loadAll(output(k))
	}
	headers, n, j, w := pointer("columns"), length("columns"), GP64(), s.vector()
	XORQ(j, j)
	loop := s.label("column")
	Label(loop)
	p := copyOf(at(headers, 0))
	s.prefetch(p, 2*8*s.lanes*s.count)
	entries := s.loadAll(p)
	for k := range sums {
		VBROADCASTSD(element(ws[k], j), w)
		each(VFMADD231PD, repeated(w, entries), entries, sums[k])
	}
	ADDQ(U8(headerBytes), headers)
	INCQ(j)
	CMPQ(j, n)
	JL(LabelRef(loop))
	for k := range sums {
		s.storeAll(sums[k], output(k))
	}
}

// transpose moves blocks of 8 rows by 4 columns, so that it writes a cache
// line's worth of a column at a time. Both sizes divide the matrix.
func transpose(e *emitter) {
	src, rows, to, stride := e.data(pointer("src")), integer("rows"), integer("at"), integer("stride")
	size := e.entryBytes(src)
	IMUL3Q(U8(size), stride, stride)
	e.repeat(rows, 8, func() {
		headers, left, corner := pointer("columns"), length("columns"), copyOf(src)
		e.repeat(left, 4, func() {
			p, block := e.data(copyOf(corner)), e.vectors(8)
			for _, v := range block {
				e.loadWhole(at(p, 0), v)
				PREFETCHT0(element(p, stride).Offset(3 * size))
				ADDQ(stride, p)
			}
			t := e.vectors(4)
			transpose4(block[:4], t)
			transpose4(block[4:], t)
			for j := range 4 {
				MOVQ(at(headers, j*headerBytes), p)
				VMOVUPD(block[j], element(p, to))
				VMOVUPD(block[4+j], element(p, to).Offset(32))
			}
			ADDQ(U8(4*headerBytes), headers)
			ADDQ(U8(4*size), corner)
		})
		LEAQ(element(src, stride), src)
		ADDQ(U8(8), to)
	})
}

func transpose4(v, t []vector) {
	for _, i := range []int{0, 2} {
		VUNPCKLPD(v[i+1], v[i], t[i])
		VUNPCKHPD(v[i+1], v[i], t[i+1])
	}
	for i := range 2 {
		VPERM2F128(U8(0x20), t[i+2], t[i], v[i])
		VPERM2F128(U8(0x31), t[i+2], t[i], v[i+2])
	}
}
