package complete

import "testing"

func TestRecoversALowRankMatrix(t *testing.T) {
	m, truth := sample(1, 1000, 1000, 10, 0.15, 0)
	for name, options := range map[string]Options{
		"small lambda": {Lambdas: []float64{0.01}, NoCenter: true},
		"tiny lambda":  {Lambdas: []float64{1e-6}, NoCenter: true},
		"defaults":     {},
	} {
		t.Run(name, func(t *testing.T) {
			model := fit(t, m, options)
			miss, rank := relativeError(filled(model), truth), len(model.SingularValues)
			t.Logf("relative error %.2g, rank %d, %d iterations", miss, rank, model.Iterations)
			if !(miss <= 1e-3) || options.NoCenter && rank != 10 {
				t.Errorf("the relative error is %g at rank %d", miss, rank)
			}
		})
	}
}
