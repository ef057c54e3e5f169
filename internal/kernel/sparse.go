package kernel

// The sparse kernels trust their indices: the caller has checked that each is
// within the dense vector, and that none repeats.

// SparseDot returns the sum of values[k] v[index[k]].
func SparseDot(index []int32, values, v []float64) float64 {
	var sum float64
	for k, i := range index {
		sum += values[k] * v[i]
	}
	return sum
}

// SparseDots sets out[j] to the SparseDot of entries start[j] to start[j+1].
func SparseDots(start []int, index []int32, values, v, out []float64) {
	for j := range out {
		out[j] = SparseDot(index[start[j]:start[j+1]], values[start[j]:], v)
	}
}

// SparseAxpy adds a values[k] to y[index[k]].
func SparseAxpy(a float64, index []int32, values, y []float64) {
	for k, i := range index {
		y[i] += a * values[k]
	}
}

// SparseMulAxpy adds a w[index[k]] values[k] to y[index[k]].
func SparseMulAxpy(a float64, w []float64, index []int32, values, y []float64) {
	for k, i := range index {
		y[i] += a * w[i] * values[k]
	}
}
