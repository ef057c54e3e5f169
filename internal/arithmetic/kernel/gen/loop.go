package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"fmt"
	"sync"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (e *emitter) label(name string) string {
	e.labels++
	return fmt.Sprint(name, e.labels)
}

// unless emits body behind a conditional jump over it.
func (e *emitter) unless(jump func(Op), body func()) {
	skip := e.label("skip")
	jump(LabelRef(skip))
	e.scope(body)
	Label(skip)
}

// repeat runs body and takes size from left, for as long as left holds size.
func (e *emitter) repeat(left Op, size int, body func()) {
	CMPQ(left, U8(size))
	e.unless(JL, func() {
		loop := e.label("loop")
		Label(loop)
		body()
		SUBQ(U8(size), left)
		CMPQ(left, U8(size))
		JGE(LabelRef(loop))
	})
}

// choose runs body(n) for the value of n, which lies between 1 and most.
func (e *emitter) choose(n reg.Register, most int, body func(n int)) {
	done := e.label("done")
	for value := most; value > 1; value-- {
		CMPQ(n, U8(value))
		e.unless(JNE, func() {
			body(value)
			JMP(LabelRef(done))
		})
	}
	e.scope(func() { body(1) })
	Label(done)
}

// A step is one pass of a loop's body: count vectors from entry i on. The last
// step of a sweep has one vector and a mask.
type step struct {
	*emitter
	i     reg.Register
	count int
	mask  reg.Register
}

// sweep covers the number of entries in left, which it consumes, with steps of
// each of counts in turn. The last count is 1.
func (e *emitter) sweep(left reg.Register, counts []int, body func(step)) {
	i := GP64()
	XORQ(i, i)
	for _, count := range counts {
		e.repeat(left, count*e.lanes, func() {
			body(step{e, i, count, nil})
			ADDQ(U8(count*e.lanes), i)
		})
	}
	TESTQ(left, left)
	e.unless(JZ, func() { body(step{e, i, 1, e.firstLanes(left)}) })
}

// laneMasks is four words of ones and then four of zeros.
var laneMasks = sync.OnceValue(func() Mem {
	table := GLOBL("laneMasks", RODATA|NOPTR)
	for i, word := range []U64{1<<64 - 1, 0} {
		for j := range 4 {
			DATA(32*i+8*j, word)
		}
	}
	return table
})

// firstLanes returns a mask of the first n lanes.
func (e *emitter) firstLanes(n reg.Register) reg.Register {
	t := GP64()
	if e.wide() {
		MOVQ(I32(-1), t)
		BZHIQ(n, t, t)
		KMOVW(t.As32(), reg.K1)
		return reg.K1
	}
	mask, back := e.vector(), copyOf(n)
	NEGQ(back)
	LEAQ(laneMasks(), t)
	VMOVUPD(element(t, back).Offset(32), mask)
	return mask
}

func (s step) address(p reg.Register, u int) Mem { return s.entry(p, s.i, s.lanes*u) }

// load reads the step's u-th vector of p into v. Masked lanes become zero.
func (s step) load(p reg.Register, u int, v vector) vector {
	if s.mask == nil {
		s.loadWhole(s.address(p, u), v)
	} else {
		s.loadMasked(s.address(p, u), s.mask, v)
	}
	return v
}

// operand is like load, but leaves a whole vector of float64 in memory.
func (s step) operand(p reg.Register, u int, v vector) Op {
	if s.mask == nil && s.entryBytes(p) == 8 {
		return s.address(p, u)
	}
	return s.load(p, u, v)
}

func (s step) store(v vector, p reg.Register, u int) {
	switch {
	case s.mask == nil:
		VMOVUPD(v, s.address(p, u))
	case s.wide():
		VMOVUPD(v, s.mask, s.address(p, u))
	default:
		VMASKMOVPD(v, s.mask, s.address(p, u))
	}
}

func (s step) loadAll(p reg.Register) []vector {
	vs := s.vectors(s.count)
	for u, v := range vs {
		s.load(p, u, v)
	}
	return vs
}

func (s step) storeAll(vs []vector, p reg.Register) {
	for u, v := range vs {
		s.store(v, p, u)
	}
}

// trim zeroes the masked lanes of v.
func (s step) trim(v vector) {
	switch {
	case s.mask == nil:
	case s.wide():
		VMOVAPD_Z(v, s.mask, v)
	default:
		VANDPD(s.mask, v, v)
	}
}

// pad copies the masked lanes of v from filler.
func (s step) pad(v, filler vector) {
	switch {
	case s.mask == nil:
	case s.wide():
		VBLENDMPD(v, filler, s.mask, v)
	default:
		VBLENDVPD(s.mask, v, filler, v)
	}
}

// prefetch requests, in an unrolled step, the lines that lie distance bytes
// past its entries of p. A prefetch cannot fault.
func (s step) prefetch(p reg.Register, distance int) {
	for offset := 0; s.count > 1 && offset < s.entryBytes(p)*s.lanes*s.count; offset += lineBytes {
		PREFETCHT0(s.address(p, 0).Offset(distance + offset))
	}
}
