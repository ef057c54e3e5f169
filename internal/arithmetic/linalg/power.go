package linalg

import "github.com/riata-solver/riata/internal/arithmetic/vector"

// LargestEigenvalue estimates that of a positive semidefinite matrix by power
// iteration from v, which multiply overwrites with its product. The iteration
// approaches from below, so the result has a margin. It stops early once ended reports true.
func LargestEigenvalue(v []float64, multiply func(v []float64), ended func() bool) float64 {
	const leastSteps, settled, margin = 10, 1.002, 1.05
	var estimate, last float64
	for k := 0; k == 0 || estimate > 0 && (k < leastSteps || estimate > settled*last) && !ended(); k++ {
		vector.Scale(v, 1/vector.Norm(v), v)
		multiply(v)
		last, estimate = estimate, vector.Norm(v)
	}
	return margin * estimate
}
