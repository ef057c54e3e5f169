package riata_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
)

func TestBalancedClassesShareTheTotalWeight(t *testing.T) {
	data := riata.Data{Y: []float64{0, 0, 2, 2, 1}, Weights: []float64{1, 5, 1, 1, 0}}
	balanced, err := data.BalanceClasses()
	want := []float64{4.0 / 6, 20.0 / 6, 2, 2, 0}
	if err != nil || !slices.EqualFunc(balanced.Weights, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, %v; want %v", balanced.Weights, err, want)
	}
	if data.Weights[1] != 5 {
		t.Error("the caller's weights were changed")
	}
}

func TestWeighClassesRefuses(t *testing.T) {
	for want, data := range map[string]riata.Data{
		"class numbers below 2, not 2":   {Y: []float64{0, 2}},
		"class numbers below 2, not 0.5": {Y: []float64{0, 0.5}},
		"1 values for 2 rows":            {Y: []float64{0, 1}, Weights: []float64{1}},
		"weight -1 is negative":          {Y: []float64{0, 1}, Weights: []float64{1, -1}},
		"a row has both classes":         {Y: []float64{0, 1}, Trials: []float64{2, 2}},
		"class 1 has the weight NaN":     {Y: []float64{0, 1}},
	} {
		if _, err := data.WeighClasses([]float64{1, math.NaN()}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
