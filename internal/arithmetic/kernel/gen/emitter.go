package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	headerBytes = 24 // of a slice header, whose first word is the pointer
	lineBytes   = 64 // of a cache line
)

// An isa is a vector instruction set.
type isa struct {
	name      string
	width     reg.Spec
	lanes     int // float64 values in a register
	registers int
}

var (
	avx2   = isa{"AVX2", reg.S256, 4, 16}
	avx512 = isa{"AVX512", reg.S512, 8, 32}
)

// An emitter writes one function for one instruction set. It hands out the
// vector registers itself, because avo would give AVX2 code the upper sixteen.
type emitter struct {
	isa
	used, labels int
	single       bool            // the kernel's data is float32
	singles      map[reg.ID]bool // the registers that point to float32
}

type vector = reg.Physical

func function(k kernel, set isa) {
	TEXT(k.name+set.name, NOSPLIT, "func"+k.signature)
	k.emit(&emitter{isa: set, single: k.single, singles: map[reg.ID]bool{}})
	VZEROUPPER()
	RET()
}

func (e *emitter) wide() bool { return e.isa == avx512 }

// vector reserves a register until the end of the enclosing scope.
func (e *emitter) vector() vector {
	if e.used == e.registers {
		panic("out of vector registers")
	}
	e.used++
	return reg.Vector.Lookup(reg.Index(e.used-1), e.width)
}

func (e *emitter) scope(body func()) {
	used := e.used
	body()
	e.used = used
}

func (e *emitter) vectors(n int) []vector { return several(n, e.vector) }

func (e *emitter) zeros(n int) []vector {
	vs := e.vectors(n)
	for _, v := range vs {
		VXORPD(xmm(v), xmm(v), xmm(v))
	}
	return vs
}

func several[T any](n int, next func() T) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = next()
	}
	return all
}

func xmm(v vector) vector { return reg.Vector.Lookup(v.PhysicalIndex(), reg.S128) }
func ymm(v vector) vector { return reg.Vector.Lookup(v.PhysicalIndex(), reg.S256) }

func integer(name string) reg.Register { return Load(Param(name), GP64()) }
func pointer(name string) reg.Register { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register  { return Load(Param(name).Len(), GP64()) }

// broadcast fills a new register with a float64 parameter.
func (e *emitter) broadcast(name string) vector {
	v := e.vector()
	VBROADCASTSD(slot(Param(name)), v)
	return v
}

// result returns the first lane of v as the i-th result.
func result(v vector, i int) { VMOVSD(xmm(v), slot(ReturnIndex(i))) }

// slot returns the place of a parameter or result on the stack.
func slot(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func copyOf(src Op) reg.Register {
	r := GP64()
	MOVQ(src, r)
	return r
}

func at(base reg.Register, bytes int) Mem { return Mem{Base: base, Disp: bytes} }

// element addresses the i-th float64 from base.
func element(base, i reg.Register) Mem { return Mem{Base: base, Index: i, Scale: 8} }

// column returns the address of entry i of the j-th slice from headers.
func column(headers reg.Register, j int, i reg.Register) reg.Register {
	p := copyOf(at(headers, j*headerBytes))
	LEAQ(element(p, i), p)
	return p
}

func columns(headers reg.Register, n int, i reg.Register) []reg.Register {
	ps := make([]reg.Register, n)
	for j := range ps {
		ps[j] = column(headers, j, i)
	}
	return ps
}

var constants = map[uint64]Mem{}

// constant fills v with c.
func constant(c float64, v vector) vector { return constantBits(math.Float64bits(c), v) }

func constantBits(bits uint64, v vector) vector {
	if _, ok := constants[bits]; !ok {
		constants[bits] = ConstData(fmt.Sprintf("bits%016x", bits), U64(bits))
	}
	VBROADCASTSD(constants[bits], v)
	return v
}

// fold reduces all lanes of vs with op, into the first lane of vs[0].
func (e *emitter) fold(op func(...Op), vs ...vector) vector {
	for ; len(vs) > 1; vs = vs[:len(vs)/2] {
		for i, v := range vs[len(vs)/2:] {
			op(v, vs[i], vs[i])
		}
	}
	v := vs[0]
	e.scope(func() {
		t := e.vector()
		if e.wide() {
			VEXTRACTF64X4(U8(1), v, ymm(t))
			op(ymm(t), ymm(v), ymm(v))
		}
		VEXTRACTF128(U8(1), ymm(v), xmm(t))
		op(xmm(t), xmm(v), xmm(v))
		VUNPCKHPD(xmm(v), xmm(v), xmm(t))
		op(xmm(t), xmm(v), xmm(v))
	})
	return v
}

// totals leaves the sum of the lanes of vs[j] in lane j of vs[0], for up to
// four registers. The order of a sum depends on neither j nor len(vs).
func (e *emitter) totals(vs []vector, t vector) vector {
	pair := func(vs []vector) vector {
		p, q := vs[0], vs[min(1, len(vs)-1)]
		VUNPCKHPD(q, p, t)
		VUNPCKLPD(q, p, p)
		VADDPD(t, p, p)
		return p
	}
	p := pair(vs)
	q := p
	if len(vs) > 2 {
		q = pair(vs[2:])
	}
	if e.wide() {
		for _, q := range []vector{q, p} {
			VSHUFF64X2(U8(0xdd), q, p, t)
			VSHUFF64X2(U8(0x88), q, p, p)
			VADDPD(t, p, p)
		}
		return p
	}
	VPERM2F128(U8(0x21), q, p, t)
	VBLENDPD(U8(0xc), q, p, p)
	VADDPD(t, p, p)
	return p
}

// put writes the first n lanes of v to dst, or adds them to it.
func put(v vector, n int, dst Mem, add bool, t vector) {
	move, sum, part := VMOVUPD, VADDPD, xmm(v)
	switch n {
	case 1:
		move, sum = VMOVSD, VADDSD
	case 3:
		VPERMPD(U8(2), ymm(v), ymm(t))
		put(t, 1, dst.Offset(16), add, nil)
	case 4:
		part = ymm(v)
	}
	if add {
		sum(dst, part, part)
	}
	move(part, dst)
}
