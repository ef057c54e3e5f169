// Package kernel holds the inner loops of every solver, and of the reader of text.
//
// A kernel's result depends on its arguments' values and the instruction set
// alone, never on their addresses. Kernels do not allocate or start goroutines.
//
// Each exported function checks its lengths, and panics on a short slice before
// any assembly runs. It then calls a generated function that branches to the
// assembly or to its portable twin.
package kernel

import (
	"os"
	"slices"
	"strings"
)

//go:generate go run -C gen . -out ../kernels_amd64.s

type instructionSet uint8

const (
	portable instructionSet = iota
	neon
	avx2
	avx512
)

var setNames = []string{portable: "portable", neon: "neon", avx2: "avx2", avx512: "avx512"}

var active = choose(supported(), os.Getenv("RIATA_KERNELS"))

// InstructionSet names the kernels in use: avx512, avx2, neon or portable. It
// is the best that the processor has, up to the one named by the environment
// variable RIATA_KERNELS.
func InstructionSet() string { return setNames[active] }

// choose returns the last of the ascending sets that is within the limit. An
// unknown limit is no limit.
func choose(sets []instructionSet, limit string) instructionSet {
	most := slices.Index(setNames, strings.ToLower(limit))
	best := portable
	for _, set := range sets {
		if most < 0 || int(set) <= most {
			best = set
		}
	}
	return best
}
