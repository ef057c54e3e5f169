//go:build !purego

package cell

import "golang.org/x/sys/cpu"

// Every processor with these has LZCNT too.
var useKernel = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// readRun reads up to columns fields that start before limit. The stride is in bytes.
//
//go:noescape
func readRun(text *byte, at, limit int, values *float64, stride int, marks *Marks, columns int, delimiter, mark byte, sure Marks) (count, next int)
