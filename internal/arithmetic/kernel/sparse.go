package kernel

// The sparse kernels trust their indices: the caller has checked that each is
// within the dense vector, that none repeats, and that start never decreases.

// SparseDot returns the sum of values[k] v[index[k]].
func SparseDot(index []int32, values, v []float64) float64 {
	return sparseDot(index, values[:len(index)], v)
}

// SparseDots sets out[j] to the SparseDot of entries start[j] to start[j+1].
func SparseDots(start []int, index []int32, values, v, out []float64) {
	if len(out) == 0 {
		return
	}
	lo, hi := start[0], start[len(out)]
	_, _ = index[lo:hi], values[lo:hi]
	sparseDots(start, index, values, v, out)
}

// SparseAxpy adds a values[k] to y[index[k]].
func SparseAxpy(a float64, index []int32, values, y []float64) {
	sparseAxpy(a, index, values[:len(index)], y)
}

// SparseMulAxpy adds a w[index[k]] values[k] to y[index[k]].
func SparseMulAxpy(a float64, w []float64, index []int32, values, y []float64) {
	sparseMulAxpy(a, w, index, values[:len(index)], y)
}

// IndicatorDot returns the sum of v[index[k]].
func IndicatorDot(index []int32, v []float64) float64 { return indicatorDot(index, v) }

// IndicatorAdd adds a to y[index[k]].
func IndicatorAdd(a float64, index []int32, y []float64) { indicatorAdd(a, index, y) }

func indicatorDotPortable(index []int32, v []float64) float64 {
	var total, other float64
	for _, i := range index {
		total, other = other, total+v[i]
	}
	return total + other
}

func indicatorAddPortable(a float64, index []int32, y []float64) {
	for _, i := range index {
		y[i] += a
	}
}

func sparseDotPortable(index []int32, values, v []float64) float64 {
	var total, other float64
	values = values[:len(index)]
	for k, i := range index {
		total, other = other, total+values[k]*v[i]
	}
	return total + other
}

func sparseDotsPortable(start []int, index []int32, values, v, out []float64) {
	for j := range out {
		lo, hi := start[j], start[j+1]
		out[j] = sparseDotPortable(index[lo:hi], values[lo:hi], v)
	}
}

func sparseAxpyPortable(a float64, index []int32, values, y []float64) {
	values = values[:len(index)]
	for k, i := range index {
		y[i] += a * values[k]
	}
}

func sparseMulAxpyPortable(a float64, w []float64, index []int32, values, y []float64) {
	values = values[:len(index)]
	for k, i := range index {
		y[i] += a * w[i] * values[k]
	}
}
