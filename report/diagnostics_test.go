package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/modelfile"
)

func sampleOf(s modelfile.Sample) sample {
	return sample{&s, len(s.Observed), len(s.Link) / len(s.Observed)}
}

func checkPoints(t *testing.T, got []chart.Point, want ...[2]float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(p chart.Point, q [2]float64) bool { return math.Hypot(p.X-q[0], p.Y-q[1]) < 1e-4 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestROCAreaCountsOrderedPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var s modelfile.Sample
	for range 80 {
		y := random.IntN(2)
		s.Observed, s.Link, s.Weights = append(s.Observed, float64(y)), append(s.Link, float64(y+random.IntN(5))), append(s.Weights, random.Float64())
	}
	var ordered, pairs float64
	for i := range 80 {
		for j := range 80 {
			w := s.Weights[i] * s.Weights[j] * s.Observed[i] * (1 - s.Observed[j])
			pairs, ordered = pairs+w, ordered+w*(1+max(-1, min(1, s.Link[i]-s.Link[j])))/2
		}
	}
	if curve, area := sampleOf(s).roc(s.Link, 1); !(math.Abs(area-ordered/pairs) <= 1e-12) || curve[len(curve)-1] != (chart.Point{X: 1, Y: 1}) {
		t.Errorf("the area is %v under %v, want %v", area, curve, ordered/pairs)
	}
}

func TestKaplanMeier(t *testing.T) {
	// Of 8 at risk, 2 fail at time 1 and 1 is censored then; of 5, 1 fails at time 3; 4 are censored at 7.
	s := sampleOf(modelfile.Sample{Observed: []float64{3, 1, 7, 1}, Events: []bool{true, false, false, true}, Weights: []float64{1, 1, 4, 2}, Link: make([]float64, 4)})
	curve, censored := s.kaplanMeier(vector.Indices(s.rows))
	checkPoints(t, curve, [2]float64{0, 1}, [2]float64{1, 1}, [2]float64{1, 0.75}, [2]float64{3, 0.75}, [2]float64{3, 0.6}, [2]float64{7, 0.6})
	checkPoints(t, censored, [2]float64{1, 0.75}, [2]float64{7, 0.6})
	if groups := quantileGroups(s.Link, 3); len(groups) != 1 {
		t.Errorf("equal risks were split into %v", groups)
	}
}

func TestCalibration(t *testing.T) {
	// R: prop.test(3, 10, correct = FALSE) gives 0.1078 to 0.6032.
	s := sampleOf(modelfile.Sample{Observed: []float64{1, 1, 1, 0, 0, 0, 0, 0, 0, 0}, Link: slices.Repeat([]float64{-math.Log(3)}, 10)})
	marks := s.calibration("yes").chart.Series[1]
	checkPoints(t, marks.Dots, [2]float64{0.25, 0.3})
	checkPoints(t, marks.Lines[0], [2]float64{0.25, 0.1078}, [2]float64{0.25, 0.6032})
}

func TestConfusion(t *testing.T) {
	s := sampleOf(modelfile.Sample{Observed: []float64{0, 0, 2}, Link: []float64{1, 0, 0, 0, 1, 0, 0, 1, 0}, Weights: []float64{3, 1, 2}})
	want := []chart.Cell{{Shade: 0.75, Text: "3"}, {Point: chart.Point{X: 1}, Shade: 0.25, Text: "1"}, {Point: chart.Point{X: 1, Y: 2}, Shade: 1, Text: "2"}}
	if got := s.confusion([]string{"a", "b", "c"}).chart.Cells; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDevianceResiduals(t *testing.T) {
	// R: sqrt(poisson()$dev.resids(c(0, 5), 2, 1)) gives 2 and 1.7785.
	s := sampleOf(modelfile.Sample{Observed: []float64{0, 5}, Link: []float64{math.Ln2, math.Ln2}})
	checkPoints(t, s.devianceResiduals(family.Find("poisson"), "y")[1].chart.Series[0].Dots, [2]float64{2, -2}, [2]float64{2, 1.7785})
}
