//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func supported() []instructionSet {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasPOPCNT: // every processor with these has LZCNT too
		return []instructionSet{portable}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasBMI2:
		return []instructionSet{portable, avx2, avx512}
	default:
		return []instructionSet{portable, avx2}
	}
}
