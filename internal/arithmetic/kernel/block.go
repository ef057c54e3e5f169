package kernel

const (
	// strip is the most columns of b that crossStrip takes, and the most outputs
	// that productStrip takes.
	strip = 4

	// A block of either product stays in L2 while the strips pass over it.
	crossColumns   = 48
	productColumns = 32
	productRows    = 768
)

// Dots sets out[j] to the dot product of v with columns[j][lo : lo+len(v)].
// Each result is independent of the other columns in the call.
func Dots(columns [][]float64, lo int, v, out []float64) {
	checkRange(columns, lo, lo+len(v))
	dots(columns, lo, v, out[:len(columns)])
}

// Combine adds the sum of weights[j] columns[j][lo : lo+len(y)] to y. An entry
// of y does not depend on where the range is cut.
func Combine(columns [][]float64, lo int, weights, y []float64) {
	checkRange(columns, lo, lo+len(y))
	combine(columns, lo, weights[:len(columns)], y)
}

// Cross adds the dot product of a[i][lo:hi] and b[j][lo:hi] to out[i][at+j]:
// the matrix product A'B. It blocks for the cache itself. Each result is
// independent of the other columns in the call. It prefetches b, so pass as b the
// side that is likelier to come from main memory.
func Cross[T Float](a [][]float64, b [][]T, lo, hi int, out [][]float64, at int) {
	if len(a) == 0 || len(b) == 0 {
		return
	}
	checkRange(a, lo, hi)
	checkRange(b, lo, hi)
	checkRange(out[:len(a)], at, at+len(b))
	for depth := crossDepth(hi - lo); lo < hi; lo += depth {
		for i := 0; i < len(a); i += crossColumns {
			block := window(a, i, crossColumns)
			for j := 0; j < len(b); j += strip {
				switch b := any(b).(type) {
				case [][]float64:
					crossStrip(block, window(b, j, strip), window(b, j+strip, strip), lo, min(lo+depth, hi), out[i:], at+j)
				case [][]float32:
					crossStrip32(block, window(b, j, strip), window(b, j+strip, strip), lo, min(lo+depth, hi), out[i:], at+j)
				}
			}
		}
	}
}

// crossDepth cuts n entries into even pieces, so short that the columns of one
// register tile fit in L1.
func crossDepth(n int) int {
	most := 512
	if active == avx512 {
		most = 384
	}
	if n <= most {
		return n
	}
	pieces := (n + most - 1) / most
	return ((n+pieces-1)/pieces + 7) &^ 7
}

// Product adds the sum over j of weights[k][j] columns[j][lo:hi] to
// out[k][lo:hi]: the matrix product A W. It blocks for the cache itself. Each
// result is independent of the range and of the other outputs in the call.
func Product(columns, weights [][]float64, lo, hi int, out [][]float64) {
	if len(out) == 1 {
		Combine(columns, lo, weights[0], out[0][lo:hi])
		return
	}
	checkRange(columns, lo, hi)
	checkRange(out, lo, hi)
	checkRange(weights[:len(out)], 0, len(columns))
	for ; lo < hi; lo += productRows {
		for j := 0; j < len(columns); j += productColumns {
			block := window(columns, j, productColumns)
			for k := 0; k < len(out); k += strip {
				productStrip(block, weights[k:], j, lo, min(lo+productRows, hi), window(out, k, strip))
			}
		}
	}
}

// Transpose sets columns[j][at+i] to src[i*stride+j] for i below rows.
func Transpose[T Float](columns [][]float64, at int, src []T, stride, rows int) {
	if len(columns) == 0 || rows <= 0 {
		return
	}
	checkRange(columns, at, at+rows)
	if slack := len(src) - len(columns); slack < 0 || stride < 0 || rows > 1 && stride > slack/(rows-1) {
		panic("kernel: Transpose reaches outside its source")
	}
	// The assembly takes whole blocks of 8 rows by 4 columns.
	height, width := rows&^7, len(columns)&^3
	switch src := any(src).(type) {
	case []float64:
		transpose(columns[:width], at, src, stride, height)
	case []float32:
		transpose32(columns[:width], at, src, stride, height)
	}
	transposePortable(columns[width:], at, src[width:], stride, height)
	if height < rows {
		transposePortable(columns, at+height, src[height*stride:], stride, rows-height)
	}
}

func checkRange[T Float](columns [][]T, lo, hi int) {
	for _, column := range columns {
		_ = column[lo:hi]
	}
}

// window returns what there is of n columns from the j-th on.
func window[T Float](columns [][]T, j, n int) [][]T {
	return columns[min(j, len(columns)):min(j+n, len(columns))]
}
