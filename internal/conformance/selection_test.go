package conformance

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata"
)

func TestEqualFoldsTakeThePlainMean(t *testing.T) {
	p := generate(gaussian, lasso, tall, 1)
	uneven := tabulate(p.rows(), func(i int) int { return min(i%8, 2) })
	cv := p.model(t, riata.Selection{FoldOf: uneven, EqualFolds: true}).CV
	for k := range cv.Mean {
		scores := tabulate(3, func(fold int) float64 { return cv.FoldScores[fold][k] })
		mean, deviation := stat.MeanStdDev(scores, nil)
		near(t, "the mean", cv.Mean[k], mean, 1e-12)
		near(t, "the standard error", cv.SE[k], deviation/math.Sqrt(3), 1e-12)
	}
}

func TestGivenFoldScoresMakeTheChoice(t *testing.T) {
	p := generate(gaussian, lasso, tall, 1).at(0.01, 1, 0.1)
	model := p.model(t, riata.Selection{Rule: riata.OneStandardError, FoldScores: [][]float64{{9, 3, 1}, {9, 3, 4}}})
	identical(t, model.CV.Mean, []float64{9, 3, 2.5})
	identical(t, model.CV.SE, []float64{0, 0, 1.5})
	if model.CV.Min != 2 || model.Solution().Lambda != 0.1 {
		t.Fatalf("the least is at %d, and the choice is lambda %v", model.CV.Min, model.Solution().Lambda)
	}
	for _, bad := range []riata.Selection{{FoldScores: [][]float64{{1, 2}}}, {FoldScores: [][]float64{}},
		{FoldScores: model.CV.FoldScores, Folds: 2}, {FoldScores: model.CV.FoldScores, Rule: riata.AIC}, {EqualFolds: true, Rule: riata.AIC}} {
		if _, err := p.tryModel(t, bad); !isRefusal(err) {
			t.Errorf("%+v gives %v", bad, err)
		}
	}
}
