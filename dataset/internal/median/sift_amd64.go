//go:build !purego

package median

import "golang.org/x/sys/cpu"

// sift is portableSift, four values at a time.
func sift(values, near []float64, lo, hi float64) (kept, below int) {
	fours := len(values) &^ 3
	if fours == 0 || !cpu.X86.HasAVX2 {
		return portableSift(values, near, lo, hi)
	}
	kept, below = siftAVX2(values[:fours], near[:fours], lo, hi, &toFront)
	moreKept, moreBelow := portableSift(values[fours:], near[kept:], lo, hi)
	return kept + moreKept, below + moreBelow
}

// toFront[mask] is the permutation of 32-bit halves that brings the values in mask to the front.
var toFront = func() (table [16][8]int32) {
	for mask := range table {
		order := table[mask][:0]
		for k := range int32(4) {
			if mask>>k&1 == 1 {
				order = append(order, 2*k, 2*k+1)
			}
		}
	}
	return table
}()

// siftAVX2 takes a positive multiple of 4 values.
//
//go:noescape
func siftAVX2(values, near []float64, lo, hi float64, toFront *[16][8]int32) (kept, below int)
