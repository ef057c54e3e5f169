//go:build !linux

package matrix

func allocate[T int8 | float64](count int) []T { return make([]T, count) }
