//go:build !amd64 || purego

package input

func takeCensus(s []byte) census { return portableCensus(s) }
