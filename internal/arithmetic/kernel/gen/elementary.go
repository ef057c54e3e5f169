package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// ln2Hi has so few bits that its product with any exponent is exact.
const (
	ln2Hi = 0x1.62e42fefap-1
	ln2Lo = math.Ln2 - ln2Hi
)

// each emits op on the u-th register of its operands, for every u.
// Interleaving the vectors of a step hides each one's latency.
func each(op func(...Op), a, b, dst []vector) {
	for u := range dst {
		op(a[u], b[u], dst[u])
	}
}

func repeated(v vector, like []vector) []vector { return slices.Repeat([]vector{v}, len(like)) }

// horner sets p to the polynomial in x whose coefficients, lowest first, are c.
func horner(c []float64, x, p []vector, t vector) {
	for _, v := range p {
		constant(c[len(c)-1], v)
	}
	for i := len(c) - 2; i >= 0; i-- {
		each(VFMADD213PD, repeated(constant(c[i], t), p), x, p)
	}
}

// exp writes x as k ln 2 + r with |r| <= ln 2 / 2 and sums the Taylor series of
// exp(r). It applies 2^k in two halves, so that the last product overflows or
// underflows as the true value does.
func exp(e *emitter) {
	// Adding rounder rounds to an integer and leaves it, biased as an exponent,
	// in the low bits.
	const rounder = 0x1.8p52 + 1023
	taylor := []float64{1}
	for n, factorial := 1.0, 1.0; n <= 13; n++ {
		factorial *= n
		taylor = append(taylor, 1/factorial)
	}
	dst, x := pointer("dst"), pointer("x")
	round, c := constant(rounder, e.vector()), e.vector()
	e.sweep(length("x"), unrolled, func(s step) {
		r, k, p := s.loadAll(x), e.vectors(s.count), e.vectors(s.count)
		rounds := repeated(round, r)
		with := func(value float64) []vector { return repeated(constant(value, c), r) }

		each(VMINPD, r, with(710), r) // in this order a NaN passes through
		each(VMAXPD, r, with(-746), r)
		each(VMULPD, with(math.Log2E), r, k)
		each(VADDPD, rounds, k, k)
		each(VSUBPD, rounds, k, k)
		each(VFNMADD231PD, with(ln2Hi), k, r)
		each(VFNMADD231PD, with(ln2Lo), k, r)
		horner(taylor, r, p, c)

		half := r
		each(VMULPD, with(0.5), k, half)
		each(VADDPD, rounds, half, half)
		each(VSUBPD, half, k, k)
		each(VADDPD, with(2*rounder), k, k)
		for u := range p {
			for _, power := range []vector{half[u], k[u]} {
				VPSLLQ(U8(52), power, power)
				VMULPD(power, p[u], p[u])
			}
		}
		s.storeAll(p, dst)
	})
}

// log1p writes 1 + x as 2^k (1 + f) with -1/4 <= f < 1/2. It takes f from x
// itself, as 2^-k x + (2^-k - 1), so nothing is lost when x is small. With
// q = f/(2 + f), log(1 + f) = 2 atanh q = f - q (f - 2q^2/3 - 2q^4/5 - ...).
func log1p(e *emitter) {
	var series []float64
	for n := 1.0; n <= 11; n++ {
		series = append(series, 2/(2*n+1))
	}
	dst, x, c := pointer("dst"), pointer("x"), e.vector()
	e.sweep(length("x"), []int{3, 1}, func(s step) {
		f, k, q, z, p := s.loadAll(x), e.vectors(s.count), e.vectors(s.count), e.vectors(s.count), e.vectors(s.count)
		with := func(value float64) []vector { return repeated(constant(value, c), f) }

		each(VADDPD, with(1), f, k)
		each(VPSUBQ, with(0.75), k, k)
		each(VANDPD, with(math.Inf(1)), k, k) // k, in the exponent's place
		each(VPSUBQ, k, f, f)
		ones := with(1)
		each(VPSUBUSW, k, ones, p) // 2^-k, or zero where that is not normal
		each(VSUBPD, ones, p, p)
		each(VADDPD, p, f, f)
		for _, v := range k {
			VPSRLQ(U8(52), v, v)
		}
		units := with(0x1p52)
		each(VORPD, units, k, k)
		each(VSUBPD, units, k, k)

		each(VADDPD, with(2), f, q)
		each(VDIVPD, q, f, q)
		each(VMULPD, q, q, z)
		horner(series, z, p, c)
		each(VFNMADD213PD, f, z, p)
		each(VMULPD, with(ln2Lo), k, z)
		each(VFNMADD231PD, q, p, z)
		each(VADDPD, z, f, f)
		each(VFMADD231PD, with(ln2Hi), k, f)
		s.storeAll(f, dst)
	})
}

func minusMagnitude(e *emitter) {
	dst, sign := pointer("dst"), constantBits(1<<63, e.vector())
	e.entrywise(func(s step, u int, v vector) {
		VORPD(sign, v, v)
		s.store(v, dst, u)
	})
}

// finishLogistic finds exp(-|x|) in right, and its log1p in losses.
func finishLogistic(e *emitter) {
	p, one := pointers("losses", "wrong", "right"), constant(1, e.vector())
	e.eachVector(func(s step, x, zero, large, t, _ vector) {
		small, loss := s.loadAll(p[2])[0], s.loadAll(p[0])[0]
		VADDPD(one, small, large)
		VDIVPD(large, one, large)
		VMULPD(large, small, small)
		VBLENDVPD(x, large, small, t)
		s.store(t, p[1], 0)
		VBLENDVPD(x, small, large, t)
		s.store(t, p[2], 0)
		VMINPD(x, zero, t)
		VSUBPD(t, loss, loss)
		s.store(loss, p[0], 0)
	})
}
