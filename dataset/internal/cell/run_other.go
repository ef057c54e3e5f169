//go:build !amd64 || purego

package cell

const useKernel = false

func readRun(_ *byte, at, _ int, _ *float64, _ int, _ *Marks, _ int, _, _ byte, _ Marks) (count, next int) {
	return 0, at
}
