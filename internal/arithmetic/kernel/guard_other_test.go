//go:build !linux

package kernel

func guarded(size int) []byte { return make([]byte, (size/4096+1)*4096) }
