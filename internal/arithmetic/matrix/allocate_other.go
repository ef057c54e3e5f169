//go:build !linux

package matrix

// Allocate returns a zero slice.
func Allocate[T int8 | float32 | float64](count int) []T { return make([]T, count) }
