package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var laneTables = map[uint32]Mem{}

// lanes32 returns 32 bytes of memory that repeat a word.
func lanes32(word uint32) Mem {
	if _, ok := laneTables[word]; !ok {
		laneTables[word] = GLOBL(fmt.Sprintf("lanes%08x", word), RODATA|NOPTR)
		for i := range 4 {
			DATA(8*i, U64(uint64(word)<<32|uint64(word)))
		}
	}
	return laneTables[word]
}

// everyByte returns 32 bytes of memory that repeat c.
func everyByte(c byte) Mem { return lanes32(uint32(c) * 0x01010101) }

// loaded returns a new register that holds src.
func (e *emitter) loaded(src Mem) vector {
	v := e.vector()
	VMOVDQU(src, v)
	return v
}

// broadcastByte fills a new register with a byte parameter.
func (e *emitter) broadcastByte(name string) vector {
	v := e.vector()
	VMOVD(Load(Param(name), GP32()), xmm(v))
	VPBROADCASTB(xmm(v), v)
	return v
}

// census takes whole cache lines.
func census(e *emitter) {
	text, newlines, bits := pointer("text"), GP64(), GP64()
	newline, carriageReturn, v, t := e.loaded(everyByte('\n')), e.loaded(everyByte('\r')), e.vector(), e.vector()
	anyByte, anyReturn := e.zeros(1)[0], e.zeros(1)[0]
	XORQ(newlines, newlines)
	e.repeat(length("text"), lineBytes, func() {
		for offset := 0; offset < lineBytes; offset += 32 {
			VMOVDQU(at(text, offset), v)
			VPOR(v, anyByte, anyByte)
			VPCMPEQB(v, carriageReturn, t)
			VPOR(t, anyReturn, anyReturn)
			VPCMPEQB(v, newline, v)
			VPMOVMSKB(v, bits.As32())
			POPCNTL(bits.As32(), bits.As32())
			ADDQ(bits, newlines)
		}
		ADDQ(U8(lineBytes), text)
	})
	Store(newlines, ReturnIndex(0))
	for i, found := range []vector{anyByte, anyReturn} {
		VPMOVMSKB(found, bits.As32())
		TESTL(bits.As32(), bits.As32())
		SETNE(slot(ReturnIndex(1 + i)))
	}
}

// toFront returns a table whose entry number mask is the permutation of 32-bit
// halves that brings the values in the mask to the front.
func toFront() Mem {
	table := GLOBL("toFront", RODATA|NOPTR)
	for mask := range 16 {
		var order [4]uint64
		kept := 0
		for k := range uint64(4) {
			if mask>>k&1 == 1 {
				order[kept], kept = (2*k+1)<<32|2*k, kept+1
			}
		}
		for i, halves := range order {
			DATA(32*mask+8*i, U64(halves))
		}
	}
	return table
}

// sift takes whole vectors.
func sift(e *emitter) {
	const notLess = 5
	values, near, table, kept, below := pointer("values"), pointer("near"), GP64(), GP64(), length("values")
	lo, hi, v, t := e.broadcast("lo"), e.broadcast("hi"), e.vector(), e.vector()
	LEAQ(toFront(), table)
	XORQ(kept, kept)
	e.repeat(length("values"), e.lanes, func() {
		reached, within := GP64(), GP64()
		VMOVUPD(at(values, 0), v)
		VCMPPD(U8(notLess), lo, v, t)
		VMOVMSKPD(t, reached.As32())
		VCMPPD(U8(notLess), v, hi, t)
		VMOVMSKPD(t, within.As32())
		ANDQ(reached, within)
		POPCNTQ(reached, reached)
		SUBQ(reached, below)
		SHLQ(U8(5), within)
		VMOVDQU(byteAt(table, within, 0), t)
		VPERMD(v, t, v)
		VMOVUPD(v, element(near, kept))
		POPCNTQ(within, within)
		ADDQ(within, kept)
		ADDQ(U8(8*e.lanes), values)
	})
	Store(kept, ReturnIndex(0))
	Store(below, ReturnIndex(1))
}

// byteAt addresses byte i + offset from base.
func byteAt(base, i reg.Register, offset int) Mem {
	return Mem{Base: base, Index: i, Scale: 1, Disp: offset}
}
