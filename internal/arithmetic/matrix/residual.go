package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// A Residual is a stacked vector r under the updates of coordinate descent,
// r -= step (w * z). An update costs the column's stored entries: its centring
// is carried as a pending multiple of w.
type Residual struct {
	runs []residualRun
}

type residualRun struct {
	values  []float64
	weights []float64 // w is factor times these, or factor alone if they are nil
	factor  float64
	total   float64 // the sum of w
	pending float64 // r is values + pending w
	sum     float64 // the sum of r
}

// Weighing holds what a Residual's weights make of one column.
type Weighing struct {
	rawSum float64 // x'w
	// Curvature is z'(w * z).
	Curvature float64
}

// NewResidual returns a zero residual whose w is factor times the stacked
// weights, with nil standing for ones.
func (v *View) NewResidual(outputs int, weights []float64, factor float64) *Residual {
	r := v.NewWeigher(outputs, weights, factor)
	for output := range r.runs {
		r.runs[output].values = make([]float64, v.Rows)
	}
	return r
}

// NewWeigher is NewResidual for a caller that needs only Weigh.
func (v *View) NewWeigher(outputs int, weights []float64, factor float64) *Residual {
	r := &Residual{runs: make([]residualRun, outputs)}
	for output := range r.runs {
		run := residualRun{factor: factor, total: factor * float64(v.Rows)}
		if weights != nil {
			run.weights = v.Run(weights, output)
			run.total = factor * kernel.Sum(run.weights)
		}
		r.runs[output] = run
	}
	return r
}

// Set copies stacked into r.
func (r *Residual) Set(stacked []float64) {
	for output := range r.runs {
		run := &r.runs[output]
		copy(run.values, stacked[output*len(run.values):])
		run.pending, run.sum = 0, kernel.Sum(run.values)
	}
}

// Get copies r into stacked.
func (r *Residual) Get(stacked []float64) {
	for output, run := range r.runs {
		dst := stacked[output*len(run.values):][:len(run.values)]
		if run.weights == nil {
			kernel.Affine(dst, run.values, -run.pending*run.factor, 1)
		} else {
			copy(dst, run.values)
			kernel.Axpy(run.pending*run.factor, run.weights, dst)
		}
	}
}

// leastCurvature is the share of x'(w * x) that rounding leaves of a curvature
// that cancels. It keeps a step finite.
const leastCurvature = 1e-14

// Weigh measures a column for Dot and Move. It is safe for concurrent use.
func (r *Residual) Weigh(c *Column) Weighing {
	run := &r.runs[c.Output]
	sum, squares := c.rawSums(run.weights)
	sum, squares = sum*run.factor, squares*run.factor
	centred := max(squares-c.center*(2*sum-c.center*run.total), leastCurvature*squares)
	return Weighing{rawSum: sum, Curvature: centred * c.scale * c.scale}
}

// Dot returns z'r.
func (r *Residual) Dot(c *Column, weighing Weighing) float64 {
	run := &r.runs[c.Output]
	return c.standardize(c.rawDot(run.values)+run.pending*weighing.rawSum, run.sum)
}

// Move subtracts step (w * z) from r.
func (r *Residual) Move(c *Column, weighing Weighing, step float64) {
	run := &r.runs[c.Output]
	c.rawAxpy(-step*c.scale*run.factor, run.weights, run.values)
	run.pending += step * c.scale * c.center
	run.sum -= step * c.standardize(weighing.rawSum, run.total)
}
