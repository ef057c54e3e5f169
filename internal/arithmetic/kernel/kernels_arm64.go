//go:build !purego

package kernel

//go:noescape
func dotNEON(x, y []float64) float64

//go:noescape
func axpyNEON(a float64, x, y []float64)

// crossTileNEON sets sums[i][j] to the dot products of the even and of the odd
// entries among the first n of a[i] and b[j].
//
//go:noescape
func crossTileNEON(a, b *[4]*float64, n int, sums *[4][4][2]float64)

func crossStripNEON(a, b, _ [][]float64, lo, hi int, out [][]float64, at int) {
	var sums [4][4][2]float64
	right := firstFour(b, lo, hi)
	for i := range a {
		if i%4 == 0 {
			left := firstFour(a[i:], lo, hi)
			crossTileNEON(&left, &right, hi-lo, &sums)
		}
		for j, halves := range sums[i%4][:len(b)] {
			out[i][at+j] += halves[0] + halves[1]
		}
	}
}

// firstFour repeats the last column if there are fewer.
func firstFour(columns [][]float64, lo, hi int) (starts [4]*float64) {
	for j := range starts {
		starts[j] = &columns[min(j, len(columns)-1)][lo:hi][0]
	}
	return starts
}
