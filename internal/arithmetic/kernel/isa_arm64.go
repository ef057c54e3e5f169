//go:build !purego

package kernel

func supported() []instructionSet { return []instructionSet{portable, neon} }
