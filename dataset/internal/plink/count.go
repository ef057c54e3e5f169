package plink

import (
	"encoding/binary"
	"math/bits"
)

// A Subset is some of the people.
type Subset struct {
	mask []uint64 // the low bit of each member's code
	Size int
}

// NewSubset returns those of that many people for whom has is true.
func NewSubset(people int, has func(i int) bool) *Subset {
	const perWord = 32
	s := &Subset{mask: make([]uint64, (people+perWord-1)/perWord)}
	for i := range people {
		if has(i) {
			s.mask[i/perWord] |= 1 << (2 * (i % perWord))
			s.Size++
		}
	}
	return s
}

// Count returns how many of the subset have a call for a variant, and their copies of allele 1.
func (s *Subset) Count(codes []byte) (called, copies int) {
	var low, high, both int
	add := func(word, mask uint64) {
		low += bits.OnesCount64(word & mask)
		high += bits.OnesCount64(word >> 1 & mask)
		both += bits.OnesCount64(word & (word >> 1) & mask)
	}
	whole := len(codes) / 8
	for k, mask := range s.mask[:whole] {
		add(binary.LittleEndian.Uint64(codes[8*k:]), mask)
	}
	if whole < len(s.mask) {
		var last [8]byte
		copy(last[:], codes[8*whole:])
		add(binary.LittleEndian.Uint64(last[:]), s.mask[whole])
	}
	called = s.Size - (low - both)
	return called, 2*(called-high) + high - both
}
