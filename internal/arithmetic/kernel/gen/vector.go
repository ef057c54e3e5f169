package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	unroll = 4

	// streamAhead is how many bytes early a first pass requests its input. The
	// hardware's own prefetcher stops at each page.
	streamAhead = 4096
)

var unrolled = []int{unroll, 1}

// entrywise runs body on each vector of the parameter x, loaded into v.
func (e *emitter) entrywise(body func(s step, u int, v vector)) { e.overX(0, body) }

// streaming is entrywise for an x that is likely to come from main memory.
func (e *emitter) streaming(body func(s step, u int, v vector)) { e.overX(streamAhead, body) }

func (e *emitter) overX(ahead int, body func(s step, u int, v vector)) {
	x := e.data(pointer("x"))
	e.sweep(length("x"), unrolled, func(s step) {
		if ahead > 0 {
			s.prefetch(x, ahead)
		}
		for u, v := range s.loadAll(x) {
			body(s, u, v)
		}
	})
}

func dot(e *emitter) {
	y, sums, t := pointer("y"), e.zeros(unroll), e.vector()
	e.entrywise(func(s step, u int, v vector) { VFMADD231PD(s.operand(y, u, t), v, sums[u]) })
	result(e.fold(VADDPD, sums...), 0)
}

func sum(e *emitter) {
	sums := e.zeros(unroll)
	e.entrywise(func(_ step, u int, v vector) { VADDPD(v, sums[u], sums[u]) })
	result(e.fold(VADDPD, sums...), 0)
}

func axpy(e *emitter) {
	a, y, t := e.broadcast("a"), pointer("y"), e.vector()
	e.entrywise(func(s step, u int, v vector) {
		VFMADD213PD(s.operand(y, u, t), a, v)
		s.store(v, y, u)
	})
}

func mulAxpy(e *emitter) {
	a, w, y, aw, t := e.broadcast("a"), pointer("w"), pointer("y"), e.vector(), e.vector()
	e.entrywise(func(s step, u int, v vector) {
		VMULPD(s.operand(w, u, t), a, aw)
		VFMADD213PD(s.operand(y, u, t), aw, v)
		s.store(v, y, u)
	})
}

func mul(e *emitter) {
	dst, y, t := pointer("dst"), pointer("y"), e.vector()
	e.entrywise(func(s step, u int, v vector) {
		VMULPD(s.operand(y, u, t), v, v)
		s.store(v, dst, u)
	})
}

func affine(e *emitter) {
	dst, shift, scale := pointer("dst"), e.broadcast("shift"), e.broadcast("scale")
	e.entrywise(func(s step, u int, v vector) {
		VSUBPD(shift, v, v)
		VMULPD(scale, v, v)
		s.store(v, dst, u)
	})
}

func blend(e *emitter) {
	dst, y, a, b, c, t := pointer("dst"), pointer("y"), e.broadcast("a"), e.broadcast("b"), e.broadcast("c"), e.vector()
	e.entrywise(func(s step, u int, v vector) {
		VFMADD213PD(c, a, v)
		VFMADD231PD(s.operand(y, u, t), b, v)
		s.store(v, dst, u)
	})
}

// markBeyond fills each word from the signs of sixteen comparisons.
func markBeyond(e *emitter) {
	marks, x, y := pointer("marks"), pointer("x"), pointer("y")
	a, b, c, limit := e.broadcast("a"), e.broadcast("b"), e.broadcast("c"), e.broadcast("limit")
	magnitude, v, w := constantBits(1<<63-1, e.vector()), e.vector(), e.vector()
	e.repeat(length("marks"), 1, func() {
		word, signs := GP64(), GP64()
		XORQ(word, word)
		for i := 0; i < 64; i += e.lanes {
			const notLessOrEqual = 0x16
			VMULPD(at(x, 8*i), a, v)
			VMOVUPD(at(y, 8*i), w)
			VFMADD231PD(w, b, v)
			VANDPD(magnitude, v, v)
			VFMADD231PD(w, c, v)
			VCMPPD(U8(notLessOrEqual), limit, v, v)
			VMOVMSKPD(v, signs.As32())
			SHLQ(U8(i), signs)
			ORQ(signs, word)
		}
		MOVQ(word, at(marks, 0))
		ADDQ(U8(8), marks)
		ADDQ(U32(8*64), x)
		ADDQ(U32(8*64), y)
	})
}

func rotate(e *emitter) {
	x, y, cos, sin := pointer("x"), pointer("y"), e.broadcast("c"), e.broadcast("s")
	other, t := e.vector(), e.vector()
	e.entrywise(func(s step, u int, v vector) {
		VMULPD(cos, v, t)
		VFMADD231PD(sin, s.load(y, u, other), t)
		VMULPD(cos, other, other)
		VFNMADD231PD(sin, v, other)
		s.store(t, x, u)
		s.store(other, y, u)
	})
}

func shiftedSums(e *emitter) {
	shift, sums, squares, t := e.broadcast("shift"), e.zeros(unroll), e.zeros(unroll), e.vector()
	pass := func(w reg.Register) {
		e.streaming(func(s step, u int, d vector) {
			VSUBPD(shift, d, d)
			s.trim(d)
			wd := d
			if w != nil {
				wd = t
				VMULPD(s.operand(w, u, t), d, wd)
			}
			VADDPD(wd, sums[u], sums[u])
			VFMADD231PD(wd, d, squares[u])
		})
	}
	w := pointer("w")
	TESTQ(w, w)
	e.unless(JZ, func() { pass(w) })
	TESTQ(w, w)
	e.unless(JNZ, func() { pass(nil) })
	result(e.fold(VADDPD, sums...), 0)
	result(e.fold(VADDPD, squares...), 1)
}

func prefetch(e *emitter) {
	x := pointer("x")
	e.repeat(length("x"), lineBytes/8, func() {
		PREFETCHT0(at(x, 0))
		ADDQ(U8(lineBytes), x)
	})
}

func extremes(e *emitter) {
	first, lo, hi := e.vector(), e.vectors(unroll), e.vectors(unroll)
	VBROADCASTSD(at(pointer("x"), 0), first)
	for u := range unroll {
		VMOVAPD(first, lo[u])
		VMOVAPD(first, hi[u])
	}
	e.streaming(func(s step, u int, v vector) {
		s.pad(v, first)
		VMINPD(v, lo[u], lo[u])
		VMAXPD(v, hi[u], hi[u])
	})
	result(e.fold(VMINPD, lo...), 0)
	result(e.fold(VMAXPD, hi...), 1)
}
