package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicates of VCMPPD.
const (
	equal       = 0x00
	less        = 0x11
	lessOrEqual = 0x12
	notGreater  = 0x1a // or unordered
)

// eachVector runs body on single vectors of x, with a register of zeros and three for scratch.
func (e *emitter) eachVector(body func(s step, x, zero, a, b, c vector)) {
	x, zero := pointer("x"), e.zeros(1)[0]
	e.sweep(length("x"), []int{1}, func(s step) { body(s, s.loadAll(x)[0], zero, e.vector(), e.vector(), e.vector()) })
}

func pointers(names ...string) (ps []reg.Register) {
	for _, name := range names {
		ps = append(ps, pointer(name))
	}
	return ps
}

func subgradient(e *emitter) {
	p, sign := pointers("dst", "g", "threshold", "ridge"), constantBits(1<<63, e.vector())
	e.eachVector(func(s step, x, zero, atZero, side, held vector) {
		g, threshold := s.loadAll(p[1])[0], s.loadAll(p[2])[0]
		VCMPPD(U8(equal), zero, x, atZero)
		VBLENDVPD(atZero, g, x, side)
		VANDNPD(g, sign, held)
		VCMPPD(U8(lessOrEqual), threshold, held, held)
		VANDPD(atZero, held, held)
		VANDPD(sign, side, side)
		VORPD(threshold, side, side)
		VSUBPD(side, g, g)
		VFNMADD231PD(s.operand(p[3], 0, side), x, g)
		VANDNPD(g, held, g)
		s.store(g, p[0], 0)
	})
}

func keepOutward(e *emitter) {
	p := pointers("v", "descent", "threshold")
	e.eachVector(func(s step, x, zero, wrong, kinked, t vector) {
		v := s.loadAll(p[0])[0]
		VMULPD(s.operand(p[1], 0, t), v, wrong)
		VCMPPD(U8(notGreater), zero, wrong, wrong)
		VCMPPD(U8(less), s.operand(p[2], 0, t), zero, kinked)
		VCMPPD(U8(equal), zero, x, x)
		VANDPD(kinked, wrong, wrong)
		VANDPD(x, wrong, wrong)
		VANDNPD(v, wrong, v)
		s.store(v, p[0], 0)
	})
}

func stepToKinks(e *emitter) {
	p, size := pointers("to", "overshoot", "d", "threshold"), e.broadcast("length")
	e.eachVector(func(s step, x, zero, to, crosses, t vector) {
		VMULPD(s.operand(p[2], 0, t), size, to)
		VADDPD(x, to, to)
		VMULPD(x, to, crosses)
		VCMPPD(U8(less), zero, crosses, crosses)
		VCMPPD(U8(less), s.operand(p[3], 0, t), zero, t)
		VANDPD(t, crosses, crosses)
		VANDNPD(to, crosses, x)
		VSUBPD(to, x, to)
		s.store(x, p[0], 0)
		s.store(to, p[1], 0)
	})
}
