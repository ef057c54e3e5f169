package kernel

// Sift copies the values from lo to hi, and NaNs, to the front of near, and
// counts those below lo. It may overwrite len(values) entries of near. lo must
// not exceed hi.
func Sift(values, near []float64, lo, hi float64) (kept, below int) {
	near = near[:len(values)]
	fours := len(values) &^ 3
	kept, below = sift(values[:fours], near, lo, hi)
	moreKept, moreBelow := siftPortable(values[fours:], near[kept:], lo, hi)
	return kept + moreKept, below + moreBelow
}

func siftPortable(values, near []float64, lo, hi float64) (kept, below int) {
	reached, above := 0, 0 // the values from lo up, and those beyond hi
	for _, v := range values {
		near[reached-above] = v
		if !(lo > v) { // these compile to code without a branch
			reached++
		}
		if v > hi {
			above++
		}
	}
	return reached - above, len(values) - reached
}
