package family

import (
	"math"
	"testing"
)

// For a whole y the ratio of gamma functions is a product.
func TestLogRisingIsTheLogOfItsProduct(t *testing.T) {
	for _, theta := range []float64{1e-6, 0.3, 19.5, 20, 1e3, 1e9} {
		for _, y := range []float64{1, 2, 37, 500} {
			var value, slope float64
			for k := 0.0; k < y; k++ {
				value, slope = value+math.Log1p(k/theta), slope-k/(theta*(theta+k))
			}
			gotValue, gotSlope := logRising(theta, y)
			if !(math.Abs(gotValue-value) <= 1e-13*(y+value) && math.Abs(gotSlope-slope) <= 1e-13*y/theta) {
				t.Errorf("at theta %v and y %v got %v and %v, want %v and %v", theta, y, gotValue, gotSlope, value, slope)
			}
		}
	}
}

func TestRobustDeviation(t *testing.T) {
	for name, c := range map[string]struct {
		values, weights []float64
		distance        float64
	}{
		"odd":            {[]float64{9, 1, 2, 4, 1e9}, nil, 3},
		"even":           {[]float64{1, 2, 4, 8}, nil, 1.5},
		"weighted":       {[]float64{1, 2, 4, 8, 100}, []float64{1, 1, 2, 1, 0}, 2},
		"mostly the one": {[]float64{0, 0, 0, 0, 0, 2, 6}, nil, 4},
		"constant":       {[]float64{5, 5, 7}, []float64{1, 1, 0}, normalMAD},
	} {
		if got := RobustDeviation(c.values, c.weights) * normalMAD; !(math.Abs(got-c.distance) <= 1e-15*c.distance) {
			t.Errorf("%s: the median distance is %v, want %v", name, got, c.distance)
		}
	}
}
