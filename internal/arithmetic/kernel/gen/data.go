package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A kernel's data is the operand that its twin reads as float32. Loads widen it
// to float64, so the twins do the same arithmetic in the same order.

// data marks p as pointing to the kernel's data.
func (e *emitter) data(p reg.Register) reg.Register {
	e.singles[p.ID()] = e.single
	return p
}

// dataColumn is column for a slice of the kernel's data.
func (e *emitter) dataColumn(headers reg.Register, j int, i reg.Register) reg.Register {
	p := e.data(copyOf(at(headers, j*headerBytes)))
	LEAQ(e.entry(p, i, 0), p)
	return p
}

func (e *emitter) dataColumns(headers reg.Register, n int, i reg.Register) []reg.Register {
	ps := make([]reg.Register, n)
	for j := range ps {
		ps[j] = e.dataColumn(headers, j, i)
	}
	return ps
}

// entryBytes returns the size of what p points to.
func (e *emitter) entryBytes(p reg.Register) int {
	if e.singles[p.ID()] {
		return 4
	}
	return 8
}

// entry addresses entry i + offset from p.
func (e *emitter) entry(p, i reg.Register, offset int) Mem {
	size := e.entryBytes(p)
	return Mem{Base: p, Index: i, Scale: uint8(size), Disp: size * offset}
}

// loadWhole fills v from src.
func (e *emitter) loadWhole(src Mem, v vector) {
	if e.singles[src.Base.ID()] {
		VCVTPS2PD(src, v)
	} else {
		VMOVUPD(src, v)
	}
}

// loadMasked fills the lanes of the mask from src, and the others with zero. On
// AVX2 the mask may be v itself.
func (e *emitter) loadMasked(src Mem, mask reg.Register, v vector) {
	switch single := e.singles[src.Base.ID()]; {
	case single && e.wide():
		VMOVUPS_Z(src, mask, ymm(v))
		VCVTPS2PD(ymm(v), v)
	case single:
		VCVTPD2PSY(mask, xmm(v)) // a lane of ones is a NaN, and narrows to a lane of ones
		VMASKMOVPS(src, xmm(v), xmm(v))
		VCVTPS2PD(xmm(v), v)
	case e.wide():
		VMOVUPD_Z(src, mask, v)
	default:
		VMASKMOVPD(src, mask, v)
	}
}
