//go:build !amd64 || purego

package cell

const useWindow = false

func (w *window) fill([]byte, int, byte, byte) {}
