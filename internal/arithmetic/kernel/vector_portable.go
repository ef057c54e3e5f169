package kernel

import "math"

func dotPortable[T Float](x []T, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0 += float64(x[i]) * y[i]
		s1 += float64(x[i+1]) * y[i+1]
		s2 += float64(x[i+2]) * y[i+2]
		s3 += float64(x[i+3]) * y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += float64(x[i]) * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func sumPortable(x []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		s0, s1, s2, s3 = s0+x[0], s1+x[1], s2+x[2], s3+x[3]
	}
	for _, v := range x {
		s0 += v
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyPortable[T Float](a float64, x []T, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * float64(v)
	}
}

func mulAxpyPortable[T Float](a float64, w []float64, x []T, y []float64) {
	w, y = w[:len(x)], y[:len(x)]
	for i, v := range x {
		y[i] += a * w[i] * float64(v)
	}
}

func mulPortable(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

func affinePortable[T Float](dst []float64, x []T, shift, scale float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = (float64(v) - shift) * scale
	}
}

func blendPortable(dst, x, y []float64, a, b, c float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = a*v + c + b*y[i]
	}
}

func markBeyondPortable(marks []uint64, x, y []float64, a, b, c, limit float64) {
	clear(marks)
	for i, v := range x[:min(len(x), 64*len(marks))] {
		if !(math.Abs(a*v+b*y[i])+c*y[i] <= limit) {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}

func rotatePortable(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}

func shiftedSumsPortable[T Float](x []T, w []float64, shift float64) (sum, squares float64) {
	var otherSum, otherSquares float64
	for i, v := range x {
		d := float64(v) - shift
		wd := d
		if w != nil {
			wd *= w[i]
		}
		// Two sets of sums take turns, so that an addition need not wait.
		sum, otherSum = otherSum, sum+wd
		squares, otherSquares = otherSquares, squares+wd*d
	}
	return sum + otherSum, squares + otherSquares
}

// Go has no prefetch instruction.
func prefetchPortable([]float64) {}

func extremesPortable(x []float64) (lo, hi float64) {
	lo, hi = x[0], x[0]
	for _, v := range x {
		// These branches are rarely taken, while min and max pay for NaN.
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return lo, hi
}

func expPortable(dst, x []float64) {
	const ln2Hi = 0x1.62e42fefap-1
	for i, v := range x {
		if v > 709 && v < 710 {
			// On amd64 math.Exp overflows from 709.44 on, which is too early.
			dst[i] = math.Ldexp(1+math.Expm1(v-1024*ln2Hi-1024*(math.Ln2-ln2Hi)), 1024)
			continue
		}
		dst[i] = math.Exp(v)
	}
}

func log1pPortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log1p(v)
	}
}

func minusMagnitudePortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = -math.Abs(v)
	}
}

func finishLogisticPortable(losses, wrong, right, x []float64) {
	for i, v := range x {
		missed := float64(int64(math.Float64bits(v) >> 63)) // 0 or 1: a branch would be mispredicted
		large := 1 / (1 + right[i])
		small := right[i] * large
		wrong[i], right[i] = missed*large+(1-missed)*small, missed*small+(1-missed)*large
		losses[i] -= min(v, 0)
	}
}
