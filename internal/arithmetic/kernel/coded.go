package kernel

// A coded column has two bits for each row, the first in the lowest of its first byte.
// Its table gives the value of each code.

const (
	// codedStep is the number of rows that the assembly takes at once.
	codedStep = 32
	// codedChunk rows are summed in the vector's own precision, and codedGroup columns take turns on them.
	codedChunk, codedGroup = 4096, 8

	// CodedError32 bounds the error of a float32 product from CodedDots, over the sum of its terms'
	// magnitudes. It covers codedChunk/8 additions, and the rounding of the table and of the vector.
	CodedError32 = 4e-5
)

// Code returns that of row i.
func Code(codes []byte, i int) int { return int(codes[i>>2] >> (2 * (i & 3)) & 3) }

// wholeSteps returns the part of count rows from lo on that the assembly can take.
func wholeSteps(codes [][]byte, lo, count int) (first, end int) {
	for _, column := range codes {
		_ = column[:(lo+count+3)/4]
	}
	first = min(count, -lo&3)
	return first, first + (count-first)/codedStep*codedStep
}

// CodedDots sets out[j] to the product of v with column j from row lo on.
func CodedDots[T Float](codes [][]byte, tables [][4]T, lo int, v []T, out []float64) {
	first, end := wholeSteps(codes, lo, len(v))
	for j, column := range codes {
		out[j] = codedDot(column, &tables[j], lo, v[:first]) + codedDot(column, &tables[j], lo+end, v[end:])
	}
	var sums [codedGroup]T
	for j := 0; j < len(codes); j += codedGroup {
		some := codes[j:min(len(codes), j+codedGroup)]
		for i := first; i < end; i += codedChunk {
			switch piece := v[i:min(end, i+codedChunk)]; any(T(0)).(type) {
			case float32:
				codedDots32(some, any(tables[j:]).([][4]float32), (lo+i)/4, any(piece).([]float32), any(sums[:]).([]float32))
			default:
				codedDots(some, any(tables[j:]).([][4]float64), (lo+i)/4, any(piece).([]float64), any(sums[:]).([]float64))
			}
			for k := range some {
				out[j+k] += float64(sums[k])
			}
		}
	}
}

// CodedAdd adds each column in turn, from row lo on, to y. A weight belongs in its table.
func CodedAdd[T Float](codes [][]byte, tables [][4]T, lo int, y []T) {
	first, end := wholeSteps(codes, lo, len(y))
	for j, column := range codes {
		codedAddOne(column, &tables[j], lo, y[:first])
		codedAddOne(column, &tables[j], lo+end, y[end:])
	}
	if first == end {
		return
	}
	switch any(T(0)).(type) {
	case float32:
		codedAdd32(codes, any(tables).([][4]float32), (lo+first)/4, any(y[first:end]).([]float32))
	default:
		codedAdd(codes, any(tables).([][4]float64), (lo+first)/4, any(y[first:end]).([]float64))
	}
}

func codedDot[T Float](column []byte, table *[4]T, lo int, v []T) (sum float64) {
	for i, x := range v {
		sum += float64(table[Code(column, lo+i)]) * float64(x)
	}
	return sum
}

func codedAddOne[T Float](column []byte, table *[4]T, lo int, y []T) {
	for i := range y {
		y[i] += table[Code(column, lo+i)]
	}
}

func codedDotsPortable[T Float](codes [][]byte, tables [][4]T, skip int, v, out []T) {
	for j, column := range codes {
		var even, odd float64
		table := [4]float64{float64(tables[j][0]), float64(tables[j][1]), float64(tables[j][2]), float64(tables[j][3])}
		for i, b := range column[skip:][:len(v)/4] {
			x := (*[4]T)(v[4*i:])
			even += table[b&3]*float64(x[0]) + table[b>>4&3]*float64(x[2])
			odd += table[b>>2&3]*float64(x[1]) + table[b>>6]*float64(x[3])
		}
		out[j] = T(even + odd)
	}
}

func codedAddPortable[T Float](codes [][]byte, tables [][4]T, skip int, y []T) {
	for j, column := range codes {
		table := tables[j]
		for i, b := range column[skip:][:len(y)/4] {
			x := (*[4]T)(y[4*i:])
			x[0], x[1], x[2], x[3] = x[0]+table[b&3], x[1]+table[b>>2&3], x[2]+table[b>>4&3], x[3]+table[b>>6]
		}
	}
}
