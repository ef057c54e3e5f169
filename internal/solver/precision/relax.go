package precision

import "math"

// A relaxation chooses how far each update of a row overshoots. Any factor below 2
// raises log det W, and the best one takes about the square root of the sweeps that 1 does.
type relaxation struct {
	factor float64
	// A rate is measured over age sweeps, from the violation first to last.
	first, last float64
	age         int
	// abandoned holds the factor at 1.
	abandoned bool
}

// largestFactor is as far as a rate can be trusted: beyond it the violation swings too slowly.
const largestFactor = 1.95

func (r *relaxation) restart() { *r = relaxation{factor: 1, abandoned: r.abandoned} }

// observe takes in the violation of a sweep, and returns its ratio to the one before, or 1.
func (r *relaxation) observe(violation float64) float64 {
	rate := violation / r.last
	if r.last, r.age = violation, r.age+1; r.age == 1 {
		r.first = violation
	} else if float64(r.age)*(2-r.factor) >= 0.8 && !r.abandoned {
		r.adapt(math.Pow(violation/r.first, 0.5/float64(r.age-1)))
		if r.age > 0 {
			r.first, r.age = violation, 1
		}
	}
	if rate < 1 {
		return rate
	}
	return 1
}

// adapt raises the factor by Young's (1954) rule, given the rate of half a sweep: a whole
// one updates each entry twice. No factor gives a better rate than itself less 1.
func (r *relaxation) adapt(rate float64) {
	if !(rate > r.factor-1 && rate < 1) {
		return
	}
	root := (rate + r.factor - 1) / r.factor
	jacobi := root * root / rate
	if best := min(2/(1+math.Sqrt(1-jacobi)), 2-0.6*(2-r.factor), largestFactor); best > r.factor+0.05*(2-r.factor) {
		r.factor, r.age = best, 0
	}
}
