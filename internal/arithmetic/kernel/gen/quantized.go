package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func quantize(e *emitter) {
	codes, x, left := pointer("codes"), pointer("x"), length("x")
	shift, scale, squares, t := e.broadcast("shift"), e.broadcast("scale"), e.zeros(unroll), e.vector()
	// Adding rounder rounds to an integer and leaves it in the low bits.
	rounder := constant(0x1.8p52, e.vector())
	// The caller has just read x to find its range, and the next column follows
	// it in memory: fetch that while the arithmetic runs.
	next, most := copyOf(left), copyOf(U32(8192))
	CMPQ(next, most)
	CMOVQGT(most, next)
	LEAQ(element(x, next), next)
	e.sweep(left, unrolled, func(s step) {
		s.prefetch(next, 0)
		vs := s.loadAll(x)
		for u, v := range vs {
			VSUBPD(shift, v, t)
			VMULPD(scale, t, t)
			s.trim(t)
			VADDPD(rounder, t, v)
			e.scope(func() {
				rounded := e.vector()
				VSUBPD(rounder, v, rounded)
				VSUBPD(rounded, t, t)
			})
			VFMADD231PD(t, t, squares[u])
		}
		storeLowBytes(s, vs, Mem{Base: codes, Index: s.i, Scale: 1}, left)
	})
	result(e.fold(VADDPD, squares...), 0)
}

// storeLowBytes writes the low byte of each lane, where the lane's low half is
// a small signed integer. A masked step has left lanes.
func storeLowBytes(s step, vs []vector, dst Mem, left reg.Register) {
	if s.wide() {
		for u, v := range vs {
			if s.mask == nil {
				VPMOVQB(v, dst.Offset(u*s.lanes))
			} else {
				VPMOVQB(v, s.mask, dst)
			}
		}
		return
	}
	v, t := vs[0], xmm(s.vector())
	if len(vs) == unroll {
		VSHUFPS(U8(0x88), vs[1], v, v)
		VSHUFPS(U8(0x88), vs[3], vs[2], vs[2])
		VPACKSSDW(vs[2], v, v)
		VPACKSSWB(v, v, v) // each half now has two codes of every vector
		VEXTRACTI128(U8(1), v, t)
		VPUNPCKLWD(t, xmm(v), t)
		VMOVDQU(t, dst)
		return
	}
	VEXTRACTI128(U8(1), v, t)
	VSHUFPS(U8(0x88), t, xmm(v), t)
	VPACKSSDW(t, t, t)
	VPACKSSWB(t, t, t)
	if s.mask == nil {
		VMOVD(t, dst)
		return
	}
	s.repeat(left, 1, func() {
		VPEXTRB(U8(0), t, dst)
		VPSRLDQ(U8(1), t, t)
		INCQ(s.i)
	})
}

// addCodeDots sums in 32-bit lanes, and adds the lanes as float64.
func addCodeDots(e *emitter) {
	codes, stride, out, runs := pointer("codes"), integer("stride"), pointer("out"), length("out")
	for _, size := range []int{4, 1} {
		e.repeat(runs, size, func() {
			ps := several(size, func() reg.Register {
				defer ADDQ(stride, codes)
				return copyOf(codes)
			})
			sums, t := e.zeros(size), e.vector()
			multiplyCodes(e, ps, sums, t)
			for _, sum := range sums {
				widen(e, sum, t)
			}
			put(e.totals(sums, t), size, at(out, 0), true, t)
			ADDQ(U8(8*size), out)
		})
	}
}

func multiplyCodes(e *emitter, ps []reg.Register, sums []vector, t vector) {
	levels, left, ahead, level := pointer("levels"), length("levels"), integer("ahead"), e.vector()
	for _, size := range []int{lineBytes, lineBytes / 2} {
		e.repeat(left, size, func() {
			for i := 0; i < size; i += 4 * e.lanes {
				VMOVUPD(at(levels, 2*i), level)
				for j, p := range ps {
					VPMOVSXBW(at(p, i), t)
					VPMADDWD(level, t, t)
					VPADDD(t, sums[j], sums[j])
				}
			}
			for _, p := range ps {
				PREFETCHT0(Mem{Base: p, Index: ahead, Scale: 1})
				ADDQ(U8(size), p)
			}
			ADDQ(U32(2*size), levels)
		})
	}
}

// widen replaces the int32 lanes of v by float64 lanes with the same sum.
func widen(e *emitter, v, t vector) {
	half, extract := xmm, VEXTRACTI128
	if e.wide() {
		half, extract = ymm, func(i, v, t Op) { VEXTRACTI64X4(i, v, t) }
	}
	extract(U8(1), v, half(t))
	VCVTDQ2PD(half(t), t)
	VCVTDQ2PD(half(v), v)
	VADDPD(t, v, v)
}
