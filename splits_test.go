package riata_test

import (
	"math"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

func TestSplitsTrainAndScoreOnTheirOwnRows(t *testing.T) {
	x, _ := design.ColumnMajor(5, 1, []float64{1, 2, 3, 4, 5})
	data, options := riata.Data{X: x, Y: []float64{0, 3, 1, 5, 100}}, riata.Options{Lambdas: []float64{1e6}}
	fit := func(how riata.Selection) (*riata.Model, error) { return riata.Fit(t.Context(), data, options, how) }

	// The mean of 0, 0 and 3 misses 1 and 5 by 0 and 4.
	model, err := fit(riata.Selection{TrainTest: []riata.Split{{Train: []int{0, 0, 1}, Test: []int{3, 2}}}})
	if err != nil || !(math.Abs(model.CV.Mean[0]-8) < 1e-12) || model.CV.OutOfFold != nil || model.Validate() != nil {
		t.Fatalf("got %+v, %v", model, err)
	}
	for want, how := range map[string]riata.Selection{
		"there are none":   {TrainTest: []riata.Split{}},
		"fold 0 has row 5": {TrainTest: []riata.Split{{Train: []int{0, 1}, Test: []int{5}}}},
		"fit and to score": {TrainTest: []riata.Split{{Train: []int{0, 1}}}},
		"no other way":     {TrainTest: []riata.Split{{Train: []int{0, 1}, Test: []int{2}}}, Folds: 2},
	} {
		if _, err := fit(how); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
