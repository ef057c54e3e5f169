package report

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/modelfile"
)

func TestKaplanMeierWaitsForLateRows(t *testing.T) {
	// One of 2 fails at time 2, when a third starts. One of the 2 then at risk fails at 4.
	s := sampleOf(modelfile.Sample{Start: []float64{1, 1, 2}, Observed: []float64{2, 4, 5}, Events: []bool{true, true, false}, Link: make([]float64, 3)})
	curve, _ := s.kaplanMeier(vector.Indices(s.rows))
	checkPoints(t, curve, [2]float64{1, 1}, [2]float64{2, 1}, [2]float64{2, 0.5}, [2]float64{4, 0.5}, [2]float64{4, 0.25}, [2]float64{5, 0.25})
}

func TestBrierScoreAndGreenwoodByHand(t *testing.T) {
	// An event at 1, a row censored at 2, an event at 3 and a survivor. The last two each stand for 1.5 rows.
	s := sampleOf(modelfile.Sample{Observed: []float64{1, 2, 3, 9}, Events: []bool{true, false, true, false}, Link: make([]float64, 4)})
	p := prognosis{s, s.Observed, func(i int, _ float64) float64 { return []float64{0.2, 0.5, 0.4, 0.9}[i] }}
	model, null := p.brier(p.lifeTable(vector.Indices(4), nil, p.durations), 5)
	survival, count, _ := p.observedSurvival(vector.Indices(4), 5)
	for what, pair := range map[string][2]float64{
		"model": {model, (0.04 + 1.5*0.16 + 1.5*0.01) / 4}, "null": {null, 0.375 * 0.625},
		"survival": {survival, 0.375}, "variance": {survival * (1 - survival) / count, 0.375 * 0.375 * (1.0/12 + 1.0/2)},
	} {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-12) {
			t.Errorf("%s: got %v, want %v", what, pair[0], pair[1])
		}
	}
	if _, _, known := p.observedSurvival(vector.Indices(4), 10); known {
		t.Error("survival is known beyond the follow-up")
	}
}

// With the right model, in sample or out of fold, the points lie on the diagonal.
func TestATrueModelIsCalibrated(t *testing.T) {
	const rows = 2000
	random, data, x := rand.New(rand.NewPCG(1, 2)), riata.Data{}, make([]float64, rows)
	for i := range x {
		x[i] = 50 + random.NormFloat64()
		start, offset := 3*random.Float64(), 2+random.Float64()
		event, censoring := random.ExpFloat64()/math.Exp(x[i]+offset-52.5+float64(i%2)), random.ExpFloat64()
		data.Start, data.Y, data.Events = append(data.Start, start), append(data.Y, start+min(event, censoring)), append(data.Events, event < censoring)
		data.Strata, data.Offset = append(data.Strata, []string{"a", "b"}[i%2]), append(data.Offset, offset)
	}
	data.X = must(design.ColumnMajor(rows, 1, x))
	for _, lambdas := range [][]float64{{0}, {0.01, 0}} {
		model := must(riata.Fit(t.Context(), data, riata.Options{Family: riata.Cox, Lambdas: lambdas}, riata.Selection{}))
		g := regression{Regression: &modelfile.Regression{Model: model}, path: model.Path}
		figures := g.prognosisFigures(sampleOf(*must(modelfile.NewSample(model, data))))
		dots := figures[1].chart.Series[1].Dots
		for _, dot := range dots {
			if len(dots) != 10 || !(math.Abs(dot.X-dot.Y) < 0.1) { // the standard error is up to 0.04
				t.Errorf("lambdas %v: of %d groups, one is at %v", lambdas, len(dots), dot)
			}
		}
		if scores := figures[0].chart.Series; !(scores[0].Lines[0][30].Y < 0.8*scores[1].Lines[0][30].Y) {
			t.Errorf("lambdas %v: %s, against %s", lambdas, scores[0].Legend, scores[1].Legend)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
