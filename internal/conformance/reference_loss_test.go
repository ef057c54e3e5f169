package conformance

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/riata-solver/riata"
)

// The reference is written in complex numbers so that it needs no derivatives:
// Im f(x + ih)/h is f'(x) to rounding (Squire and Trapp 1998).
const imaginaryStep = 1e-100

func lift(x float64) complex128 { return complex(x, 0) }

// loss is half the deviance over the total weight, where eta[i][k] is the
// linear predictor of row i for output k.
func (r *reference) loss(eta [][]complex128) (total complex128) {
	if r.Family == riata.Cox {
		return r.coxLoss(eta)
	}
	for i, w := range r.shares {
		if w > 0 {
			total += lift(w) * r.rowLoss(i, eta[i])
		}
	}
	return total
}

func (r *reference) rowLoss(i int, eta []complex128) (total complex128) {
	switch r.Family {
	case riata.Binomial:
		return logSumExp(0, lift(1-2*r.Y[i])*eta[0])
	case riata.Multinomial:
		return logSumExp(eta...) - eta[int(r.Y[i])]
	case riata.Gamma:
		shortfall := lift(math.Log(r.Y[i])) - eta[0]
		return cmplx.Exp(shortfall) - shortfall - 1
	case riata.Tweedie:
		a, b := lift(2-r.Power), lift(1-r.Power)
		if r.Y[i] == 0 {
			return cmplx.Exp(a*eta[0]) / a
		}
		excess := eta[0] - lift(math.Log(r.Y[i]))
		return lift(math.Pow(r.Y[i], real(a))) * ((cmplx.Exp(a*excess)-1)/a - (cmplx.Exp(b*excess)-1)/b)
	case riata.NegBin:
		y := r.Y[i]
		if y == 0 {
			return lift(r.Theta) * logSumExp(0, eta[0]-lift(math.Log(r.Theta)))
		}
		excess, share := eta[0]-lift(math.Log(y)), lift(y/(y+r.Theta))
		return lift(y+r.Theta) * (cmplx.Log(1+share*(cmplx.Exp(excess)-1)) - share*excess)
	case riata.Huber:
		miss := lift(r.Y[i]) - eta[0]
		if math.Abs(real(miss)) <= r.Delta {
			return miss * miss / 2
		}
		return lift(math.Copysign(r.Delta, real(miss)))*miss - lift(r.Delta*r.Delta/2)
	case riata.Quantile:
		miss := lift(r.Y[i]) - eta[0]
		if real(miss) < 0 {
			return lift(r.Quantile-1) * miss
		}
		return lift(r.Quantile) * miss
	case riata.Poisson:
		if r.Y[i] == 0 {
			return cmplx.Exp(eta[0])
		}
		excess := eta[0] - lift(math.Log(r.Y[i]))
		return lift(r.Y[i]) * (cmplx.Exp(excess) - excess - 1)
	}
	for k, y := range r.gaussianResponses() {
		total += (lift(y[i]) - eta[k]) * (lift(y[i]) - eta[k]) / 2
	}
	return total
}

func logSumExp(values ...complex128) complex128 {
	top, sum := math.Inf(-1), lift(0)
	for _, v := range values {
		top = max(top, real(v))
	}
	for _, v := range values {
		sum += cmplx.Exp(v - lift(top))
	}
	return lift(top) + cmplx.Log(sum)
}

func (r *reference) coxLoss(eta [][]complex128) (total complex128) {
	for i := range r.Y {
		if r.failsWith(i, i) && !slices.ContainsFunc(upTo(i), func(earlier int) bool { return r.failsWith(earlier, i) }) {
			total += r.eventLoss(i, eta)
		}
	}
	return total
}

// atRisk reports whether row i is in the risk set of the row event.
func (r *reference) atRisk(i, event int) bool {
	return r.shares[i] > 0 && r.Y[i] >= r.Y[event] && (r.Start == nil || r.Start[i] < r.Y[event]) && (r.Strata == nil || r.Strata[i] == r.Strata[event])
}

func (r *reference) failsWith(i, event int) bool {
	return r.Events[i] && r.Y[i] == r.Y[event] && r.atRisk(i, event)
}

// eventLoss is one event time's term of the Cox loss. Its second logarithm is
// the saturated value, at which the tied events hold all the risk.
func (r *reference) eventLoss(event int, eta [][]complex128) (total complex128) {
	top := math.Inf(-1)
	for i := range r.shares {
		if r.atRisk(i, event) {
			top = max(top, real(eta[i][0]))
		}
	}
	var risk, tiedRisk complex128
	var tiedWeight, ties float64
	for i, w := range r.shares {
		if !r.atRisk(i, event) {
			continue
		}
		hazard := lift(w) * cmplx.Exp(eta[i][0]-lift(top))
		risk += hazard
		if r.failsWith(i, event) {
			tiedRisk, tiedWeight, ties = tiedRisk+hazard, tiedWeight+w, ties+r.copies(i)
			total -= lift(w) * (eta[i][0] - lift(top))
		}
	}
	for k := 0.0; k < ties; k++ {
		gone := k / ties
		if r.Ties == riata.Breslow {
			gone = 0
		}
		total += lift(tiedWeight/ties) * (cmplx.Log(risk-lift(gone)*tiedRisk) - lift(math.Log(tiedWeight*(1-gone))))
	}
	return total
}

// copies is how many tied events a row stands for: its weight if the weights are whole and differ, and else 1.
func (r *reference) copies(i int) float64 {
	if slices.ContainsFunc(r.Weights, func(w float64) bool { return w != math.Round(w) }) ||
		!slices.ContainsFunc(r.Weights, func(w float64) bool { return w > 0 && w != r.Weights[i] }) {
		return 1
	}
	return valueFor(r.Weights, i, 1)
}
