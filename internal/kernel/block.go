package kernel

// Dots sets out[j] to the dot product of v with columns[j][lo : lo+len(v)].
// Each result is independent of the other columns in the call.
func Dots(columns [][]float64, lo int, v, out []float64) {
	for j, column := range columns {
		out[j] = Dot(v, column[lo:])
	}
}

// Combine adds the sum of weights[j] columns[j][lo : lo+len(y)] to y. An entry
// of y does not depend on where the range is cut.
func Combine(columns [][]float64, lo int, weights, y []float64) {
	for j, column := range columns {
		Axpy(weights[j], column[lo:lo+len(y)], y)
	}
}

// Cross adds the dot product of a[i][lo:hi] and b[j][lo:hi] to out[i][at+j]:
// the matrix product A'B. It blocks for the cache itself. Each result is
// independent of the other columns in the call.
func Cross(a, b [][]float64, lo, hi int, out [][]float64, at int) {
	for i := range a {
		for j := range b {
			out[i][at+j] += Dot(a[i][lo:hi], b[j][lo:hi])
		}
	}
}

// Product adds the sum over j of weights[k][j] columns[j][lo:hi] to
// out[k][lo:hi]: the matrix product A W. It blocks for the cache itself. Each
// result is independent of the range and of the other outputs in the call.
func Product(columns, weights [][]float64, lo, hi int, out [][]float64) {
	for k := range out {
		Combine(columns, lo, weights[k], out[k][lo:hi])
	}
}

// Transpose sets columns[j][at+i] to src[i*stride+j] for i below rows.
func Transpose(columns [][]float64, at int, src []float64, stride, rows int) {
	for i := range rows {
		for j, v := range src[i*stride:][:len(columns)] {
			columns[j][at+i] = v
		}
	}
}
