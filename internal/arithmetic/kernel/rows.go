package kernel

// The row kernels multiply compressed sparse rows by Lanes vectors at once. Row i is entries
// start[i] to start[i+1]. Column j has Lanes cells from cells[j*stride] on, and row i has Lanes
// from i*Lanes on. Like the sparse kernels they trust every index.

// RowDots sets each row's lanes in out to the sum of its entries times their columns' cells.
func RowDots(start, index []int32, values, cells []float64, stride int, out []float64) {
	rows := len(start) - 1
	rowDots(start, index[:start[rows]], values[:start[rows]], cells, stride, out[:rows*Lanes])
}

// RowAxpys adds each entry times its row's lanes in v to its column's cells.
func RowAxpys(start, index []int32, values, cells []float64, stride int, v []float64) {
	rows := len(start) - 1
	rowAxpys(start, index[:start[rows]], values[:start[rows]], cells, stride, v[:rows*Lanes])
}

func rowDotsPortable(start, index []int32, values, cells []float64, stride int, out []float64) {
	for i := range len(start) - 1 {
		var sums [Lanes]float64
		for k := start[i]; k < start[i+1]; k++ {
			for u, cell := range (*[Lanes]float64)(cells[int(index[k])*stride:]) {
				sums[u] += values[k] * cell
			}
		}
		copy(out[i*Lanes:], sums[:])
	}
}

func rowAxpysPortable(start, index []int32, values, cells []float64, stride int, v []float64) {
	for i := range len(start) - 1 {
		factors := (*[Lanes]float64)(v[i*Lanes:])
		for k := start[i]; k < start[i+1]; k++ {
			column := (*[Lanes]float64)(cells[int(index[k])*stride:])
			for u, factor := range factors {
				column[u] += values[k] * factor
			}
		}
	}
}

// KeepChosen makes rows of the tags of those entries whose columns have a bit in chosen, each
// row led by first. It sets starts, and returns the part of kept that it has filled.
func KeepChosen(start, index []int32, chosen []uint64, tags []int32, first int32, starts, kept []int32) []int32 {
	rows := len(start) - 1
	entries := int(start[rows])
	keepChosen(start, index[:entries], chosen, tags[:entries], first, starts[:rows+1], kept[:entries+rows+1])
	return kept[:starts[rows]]
}

func keepChosenPortable(start, index []int32, chosen []uint64, tags []int32, first int32, starts, kept []int32) {
	count := 0
	for i := range len(start) - 1 {
		starts[i], kept[count] = int32(count), first
		count++
		for k := start[i]; k < start[i+1]; k++ {
			kept[count] = tags[k]
			count += int(chosen[uint32(index[k])/64] >> (uint32(index[k]) % 64) & 1)
		}
	}
	starts[len(start)-1] = int32(count)
}

// AllBelow reports whether every index is at least 0 and less than a positive limit.
func AllBelow(index []int32, limit int32) bool {
	whole := len(index) &^ (Lanes - 1)
	return max(largestIndex(index[:whole]), largestIndexPortable(index[whole:])) < uint32(limit)
}

func largestIndexPortable(index []int32) (most uint32) {
	for _, j := range index {
		most = max(most, uint32(j))
	}
	return most
}
