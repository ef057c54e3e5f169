package family

import (
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A dispersion is the mean negative binomial log-likelihood of some counts about
// given means, as a function of theta. Terms in the counts alone are left out.
type dispersion struct {
	// By row of positive weight.
	y, mu, weights []float64
	// The distinct positive counts, and the weight of each.
	levels, levelWeights []float64
	constant             float64 // the mean of y log mu
	ratios, logs         []float64
}

func newDispersion(r *Response, eta []float64) *dispersion {
	d, total, byLevel := &dispersion{}, r.Count().Weight, map[float64]float64{}
	for i, logMu := range ByRow(eta, r.Offset, 1) {
		if w := r.Weight(i) / total; w > 0 {
			d.y, d.mu, d.weights = append(d.y, r.Y[i]), append(d.mu, min(logMu, math.Log(LargestValue))), append(d.weights, w)
			if r.Y[i] > 0 {
				byLevel[r.Y[i]] += w
				d.constant += w * r.Y[i] * logMu
			}
		}
	}
	kernel.Exp(d.mu, d.mu)
	d.levels = slices.Sorted(maps.Keys(byLevel))
	for _, y := range d.levels {
		d.levelWeights = append(d.levelWeights, byLevel[y])
	}
	d.ratios, d.logs = make([]float64, len(d.y)), make([]float64, len(d.y))
	return d
}

// at sets ratios to mu/theta, and logs to log(1 + mu/theta).
func (d *dispersion) at(theta float64) {
	kernel.Affine(d.ratios, d.mu, 0, 1/theta)
	kernel.Log1p(d.logs, d.ratios)
}

// logLikelihood is the mean of log(Gamma(y + theta)/(Gamma(theta) theta^y)) + y log mu - (y + theta) log(1 + mu/theta).
func (d *dispersion) logLikelihood(theta float64) float64 {
	d.at(theta)
	sum := d.constant
	for i, w := range d.weights {
		sum -= w * (d.y[i] + theta) * d.logs[i]
	}
	for k, y := range d.levels {
		value, _ := logRising(theta, y)
		sum += d.levelWeights[k] * value
	}
	return sum
}

// score is the derivative of logLikelihood.
func (d *dispersion) score(theta float64) (sum float64) {
	d.at(theta)
	for i, w := range d.weights {
		sum += w * ((1+d.y[i]/theta)*d.ratios[i]/(1+d.ratios[i]) - d.logs[i])
	}
	for k, y := range d.levels {
		_, slope := logRising(theta, y)
		sum += d.levelWeights[k] * slope
	}
	return sum
}

// logRising returns log(Gamma(theta + y)/(Gamma(theta) theta^y)) and its derivative in theta. Both
// vanish for a large theta, so it takes the difference of Stirling's two series term by term.
func logRising(theta, y float64) (value, slope float64) {
	const seriesFrom = 20 // where the first term left out is below 1e-14
	x := theta
	for ; x < seriesFrom; x++ {
		value -= math.Log1p(y / x)
		slope += y / (x * (x + y))
	}
	tail := func(z float64) (sum, derivative float64) {
		s := 1 / (z * z)
		return (1.0/12 - s*(1.0/360-s*(1.0/1260-s/1680))) / z, -s * (1.0/12 - s*(1.0/120-s*(1.0/252-s/240)))
	}
	upper, upperSlope := tail(x + y)
	lower, lowerSlope := tail(x)
	growth := math.Log1p(y / x)
	value += (x+y-0.5)*growth - y + y*math.Log(x/theta) + upper - lower
	slope += growth - y/theta + y/(2*x*(x+y)) + upperSlope - lowerSlope
	return value, slope
}

const (
	leastTheta = 1e-8
	// Past poissonLike times the mean count, or times 1, theta is as good as infinite.
	poissonLike = 1e6
	// thetaAccuracy is that of log theta.
	thetaAccuracy = 1e-10
)

// maximize finds where the score changes sign, by widening steps from start and then the
// Illinois rule, in log theta. It reports false if the likelihood rises for ever.
func (d *dispersion) maximize(start float64) (theta float64, bounded bool) {
	largest := poissonLike * max(1, kernel.Dot(d.weights, d.y))
	bottom, top := math.Log(leastTheta), math.Log(largest)
	score := func(t float64) float64 { return math.Exp(t) * d.score(math.Exp(t)) }
	a := min(max(math.Log(start), bottom), top)
	atA := score(a)
	b, atB := a, atA
	for step := math.Copysign(0.1, atA); atA*atB > 0; step *= 3 {
		switch {
		case b == top && step > 0:
			return largest, false
		case b == bottom && step < 0:
			return leastTheta, true
		}
		a, atA, b = b, atB, min(max(b+step, bottom), top)
		atB = score(b)
	}
	for steps := 0; steps < 100 && atB != 0 && math.Abs(b-a) > thetaAccuracy; steps++ {
		next := b - atB*(b-a)/(atB-atA)
		if atNext := score(next); atNext*atB < 0 {
			a, atA, b, atB = b, atB, next, atNext
		} else {
			atA, b, atB = atA/2, next, atNext
		}
	}
	return math.Exp(b), true
}
