//go:build !linux

package matrix

// Allocate returns a zero slice.
func Allocate[T pointerFree](count int) []T { return make([]T, count) }
