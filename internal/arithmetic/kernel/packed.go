package kernel

// The packed kernels compute in float32, for iterations whose result is
// corrected in float64.

// PackedAlign divides every range given to PackedDots and PackedCombine.
const PackedAlign = 16

// PackedLength rounds a length up to a multiple of PackedAlign.
func PackedLength(length int) int { return (length + PackedAlign - 1) &^ (PackedAlign - 1) }

// packedColumns of a range of some hundred entries stay in L1 while the strips pass over them.
const packedColumns = 12

// PackedDots adds the dot product of columns[j][lo:hi] and vectors[k][lo:hi] to
// cells[j*len(vectors)+k].
func PackedDots(columns, vectors [][]float32, lo, hi int, cells []float32) {
	eachStrip(packedDots, columns, vectors, lo, hi, cells)
}

// PackedCombine adds the sum over j of cells[j*len(vectors)+k] columns[j][lo:hi]
// to vectors[k][lo:hi].
func PackedCombine(columns, vectors [][]float32, lo, hi int, cells []float32) {
	eachStrip(packedCombine, columns, vectors, lo, hi, cells)
}

func eachStrip(run func(columns, vectors [][]float32, lo, hi int, cells []float32, stride int), columns, vectors [][]float32, lo, hi int, cells []float32) {
	if (hi-lo)%PackedAlign != 0 {
		panic("kernel: a packed range needs a multiple of PackedAlign entries")
	}
	checkRange(columns, lo, hi)
	checkRange(vectors, lo, hi)
	width := len(vectors)
	cells = cells[:len(columns)*width]
	switch {
	case lo == hi || len(cells) == 0:
	case width <= strip:
		run(columns, vectors, lo, hi, cells, width)
	default:
		strips := (width + strip - 1) / strip // of even widths, since a narrow one is slow
		for j := 0; j < len(columns); j += packedColumns {
			for s := range strips {
				first, end := s*width/strips, (s+1)*width/strips
				run(window(columns, j, packedColumns), vectors[first:end], lo, hi, cells[j*width+first:], width)
			}
		}
	}
}

// A Segment is a piece of a sparse column: its first entry, the end of its
// entries, and the number of its cell. It has a positive multiple of Packet entries.
type Segment = [3]uint32

// Packet is the number of entries that the segment kernels take at once.
const Packet = 4

// SegmentDots sets each segment's cell to the sum of values[k] v[index[k]] over
// its entries. Like the sparse kernels it trusts every index.
func SegmentDots(segments []Segment, index []uint16, values, v, cells []float32) {
	segmentDots(segments, index, values[:len(index)], v, cells)
}

// SegmentCombine adds each segment's cell times values[k] to v[index[k]]. An
// index may repeat within a packet only with values of 0.
func SegmentCombine(segments []Segment, index []uint16, values, v, cells []float32) {
	segmentCombine(segments, index, values[:len(index)], v, cells)
}

// Lanes is the number of vectors that the lane kernels take at once.
const Lanes = 8

// LaneDots is SegmentDots for vectors that lie side by side, as do their cells.
func LaneDots(segments []Segment, index []uint16, values, v, cells []float32) {
	laneDots(segments, index, values[:len(index)], v, cells)
}

// LaneCombine is SegmentCombine for vectors that lie side by side, as do their cells.
func LaneCombine(segments []Segment, index []uint16, values, v, cells []float32) {
	laneCombine(segments, index, values[:len(index)], v, cells)
}

// Narrow sets dst to scale x, which should be at most about 1. Magnitudes below
// 2^-94 become 0.
func Narrow(dst []float32, x []float64, scale float64) {
	whole := len(x) &^ 3
	narrow(dst[:whole], x[:whole], scale)
	narrowPortable(dst[whole:len(x)], x[whole:], scale)
}

func packedDotsPortable(columns, vectors [][]float32, lo, hi int, cells []float32, stride int) {
	for j, column := range columns {
		for k, vector := range vectors {
			var s0, s1, s2, s3 float32
			for i := lo; i < hi; i += 4 {
				x, v := (*[4]float32)(column[i:]), (*[4]float32)(vector[i:])
				s0, s1, s2, s3 = s0+x[0]*v[0], s1+x[1]*v[1], s2+x[2]*v[2], s3+x[3]*v[3]
			}
			cells[j*stride+k] += (s0 + s1) + (s2 + s3)
		}
	}
}

func packedCombinePortable(columns, vectors [][]float32, lo, hi int, cells []float32, stride int) {
	for j, column := range columns {
		for k, vector := range vectors {
			weight := cells[j*stride+k]
			for i := lo; i < hi; i += 4 {
				x, v := (*[4]float32)(column[i:]), (*[4]float32)(vector[i:])
				v[0], v[1], v[2], v[3] = v[0]+weight*x[0], v[1]+weight*x[1], v[2]+weight*x[2], v[3]+weight*x[3]
			}
		}
	}
}

func segmentDotsPortable(segments []Segment, index []uint16, values, v, cells []float32) {
	for _, s := range segments {
		var even, odd float32
		for k := s[0]; k < s[1]; k += 2 {
			even, odd = even+values[k]*v[index[k]], odd+values[k+1]*v[index[k+1]]
		}
		cells[s[2]] = even + odd
	}
}

func segmentCombinePortable(segments []Segment, index []uint16, values, v, cells []float32) {
	for _, s := range segments {
		for k, weight := s[0], cells[s[2]]; weight != 0 && k < s[1]; k++ {
			v[index[k]] += weight * values[k]
		}
	}
}

func laneDotsPortable(segments []Segment, index []uint16, values, v, cells []float32) {
	for _, s := range segments {
		var sums [Lanes]float32
		for k := s[0]; k < s[1]; k++ {
			for lane, x := range (*[Lanes]float32)(v[int(index[k])*Lanes:]) {
				sums[lane] += values[k] * x
			}
		}
		copy(cells[s[2]*Lanes:], sums[:])
	}
}

func laneCombinePortable(segments []Segment, index []uint16, values, v, cells []float32) {
	for _, s := range segments {
		weights := [Lanes]float32(cells[s[2]*Lanes:])
		for k := s[0]; k < s[1] && weights != [Lanes]float32{}; k++ {
			row := (*[Lanes]float32)(v[int(index[k])*Lanes:])
			for lane, weight := range weights {
				row[lane] += weight * values[k]
			}
		}
	}
}

func narrowPortable(dst []float32, x []float64, scale float64) {
	const floor = 0x1p-40
	for i, v := range x {
		dst[i] = float32(float64(float64(v*scale)+floor) - floor) // the conversions forbid fusing
	}
}
