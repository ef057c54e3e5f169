package kernel

// dotsOfFour returns the dot products of v with the first four columns. It
// repeats the last column if there are fewer, so every sum has the same order.
func dotsOfFour[T Float](columns [][]T, lo int, v []float64) [4]float64 {
	column := func(j int) []T { return columns[min(j, len(columns)-1)][lo : lo+len(v)] }
	c0, c1, c2, c3 := column(0), column(1), column(2), column(3)
	var s0, s1, s2, s3 float64
	for i, x := range v {
		s0 += x * float64(c0[i])
		s1 += x * float64(c1[i])
		s2 += x * float64(c2[i])
		s3 += x * float64(c3[i])
	}
	return [4]float64{s0, s1, s2, s3}
}

func dotsPortable[T Float](columns [][]T, lo int, v, out []float64) {
	for j := 0; j < len(columns); j += 4 {
		sums := dotsOfFour(columns[j:], lo, v)
		copy(out[j:], sums[:])
	}
}

func combinePortable[T Float](columns [][]T, lo int, weights, y []float64) {
	for ; len(columns) >= 4; columns, weights = columns[4:], weights[4:] {
		n := len(y)
		c0, c1, c2, c3 := columns[0][lo:lo+n], columns[1][lo:lo+n], columns[2][lo:lo+n], columns[3][lo:lo+n]
		w0, w1, w2, w3 := weights[0], weights[1], weights[2], weights[3]
		for i, v := range y {
			y[i] = v + w0*float64(c0[i]) + w1*float64(c1[i]) + w2*float64(c2[i]) + w3*float64(c3[i])
		}
	}
	for j, column := range columns {
		axpyPortable(weights[j], column[lo:lo+len(y)], y)
	}
}

// crossStripPortable is Cross for 1 to strip columns of b and a range that is
// not empty. The assembly also prefetches that range of the columns ahead.
func crossStripPortable[T Float](a [][]float64, b, _ [][]T, lo, hi int, out [][]float64, at int) {
	for i, column := range a {
		sums := dotsOfFour(b, lo, column[lo:hi])
		for j := range b {
			out[i][at+j] += sums[j]
		}
	}
}

// productStripPortable is Product for 1 to strip outputs and at least one
// column, with the weights from first on.
func productStripPortable(columns, weights [][]float64, first, lo, hi int, out [][]float64) {
	for k, y := range out {
		combinePortable(columns, lo, weights[k][first:first+len(columns)], y[lo:hi])
	}
}

func transposePortable[T Float](columns [][]float64, at int, src []T, stride, rows int) {
	const line = 8
	for lo := 0; lo < rows; lo += line {
		for j, column := range columns {
			dst := column[at+lo : at+min(lo+line, rows)]
			for i := range dst {
				dst[i] = float64(src[(lo+i)*stride+j])
			}
		}
	}
}
