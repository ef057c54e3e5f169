package conformance

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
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

func TestEqualWeightsOfAnySizeAreNone(t *testing.T) {
	t.Parallel()
	count := 0
	for _, f := range families {
		for _, pen := range []penalty{lasso, adaptive, garrote, group, mildMCP} {
			for _, s := range []shape{{40, 6, 0.3}, {20, 22, 0.3}} {
				count++
				fitsExactly := f.name == quantile.name && s.rows < s.columns // so its criterion is the log of rounding
				if !offered(f, pen) || !sampled(count) || pen.kind == riata.MCP && s.rows < s.columns || fitsExactly {
					continue
				}
				t.Run(fmt.Sprint(f.name, "/", pen.name, "/", s.columns), func(t *testing.T) {
					p := generate(f, pen, s, 3)
					p.LambdaCount, p.LambdaMinRatio = 3, 0
					want := p.model(t, riata.Selection{Rule: riata.BIC})
					p.Weights = slices.Repeat([]float64{[]float64{2, 0.3, 1000}[count%3]}, p.rows())
					got := p.model(t, riata.Selection{Rule: riata.BIC})
					for k, s := range want.Path.Solutions {
						near(t, "lambda", got.Path.Solutions[k].Lambda, s.Lambda, 1e-6*s.Lambda)
						near(t, "the objective", got.Path.Solutions[k].Objective, s.Objective, 1e-6*s.Objective)
					}
					near(t, "the last criterion", got.Criterion[2], want.Criterion[2], 0.01)
				})
			}
		}
	}
}

func TestRepeatedRowsDoNotDetermineAnInitialEstimate(t *testing.T) {
	p := generate(gaussian, adaptive, shape{20, 22, 0.3}, 1)
	want := p.path(t)
	repeated := p.withRows(slices.Repeat(upTo(p.rows()), 3))
	sameFit(t, repeated.path(t), want, change{})
	p.Weights = tabulate(p.rows(), func(i int) float64 { return float64(2 + i%2) })
	if path := p.path(t); !noted(path, "estimate is ridge") {
		t.Fatalf("the notes are %q", path.Notes)
	}
}

func TestAClassWithNoWeightChangesNothingForTheOthers(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		wider := p.withRows(append(upTo(p.rows()), 0))
		wider.Weights = append(slices.Repeat([]float64{1}, p.rows()), 0)
		for i, class := range p.Y { // class 1 is left to the last row
			wider.Y[i] = class + min(class, 1)
		}
		wider.Y[p.rows()] = 1
		got, x := wider.path(t), p.data(t).X
		wider.WarmStart = &got.Solutions[2]
		for _, path := range []*riata.Path{got, wider.path(t)} {
			probabilities, err := path.Predict(3, x, nil, riata.Response)
			must(t, err)
			others, err := want.Predict(3, x, nil, riata.Response)
			must(t, err)
			for i := range p.rows() {
				row := slices.Insert(slices.Clone(others[3*i:][:3]), 1, 0)
				near(t, "the distance between probabilities", floats.Distance(probabilities[4*i:][:4], row, 1), 0, 1e-4)
			}
		}
		if !noted(got, "class 1 has no rows") {
			t.Fatalf("the notes are %q", got.Notes)
		}
		wider.Weights = nil
		if !wider.needsInitialFit() { // a start without the class serves once it has a row
			wider.solve(t)
		}
	}, inFamily(riata.Multinomial))
}

func TestAClassOfOneRowAmongOthersIsCrossValidated(t *testing.T) {
	p := withRareClass(generate(multinomial, lasso, tall, 1), 0)
	model := p.model(t, riata.Selection{})
	// Scored, the row would add 2 log(1e5)/8 to its fold's deviance, and so 0.29 to the standard error.
	if !noted(model.Path, "in 1 of the 10 cross-validation fits, class 0") || !(model.CV.SE[0] < 0.1) {
		t.Fatalf("the standard error is %v, and the notes are %q", model.CV.SE[0], model.Path.Notes)
	}
	p.Y = tabulate(p.rows(), func(i int) float64 { return float64(max(i-9, i%2)) })
	_, err := p.tryModel(t, riata.Selection{})
	checkClassError(t, err)
}

func TestFoldsThatCannotBeScoredAreLeftOut(t *testing.T) {
	classes, times := generate(binomial, lasso, tall, 1), generate(efron, lasso, tall, 1)
	classes.Y = tabulate(classes.rows(), flagOf(upTo(7)))
	times.Events = tabulate(times.rows(), func(i int) bool { return i < 7 })
	for measure, p := range map[riata.Measure]problem{riata.AUC: classes, riata.Deviance: times} {
		model := p.model(t, riata.Selection{Measure: measure})
		if checkFinite(t, model); len(model.CV.FoldScores) != 7 || !noted(model.Path, "from 7 of the 10 folds") {
			t.Errorf("%s: %d folds are scored, and the notes are %q", measure, len(model.CV.FoldScores), model.Path.Notes)
		}
	}
	if _, err := classes.tryModel(t, riata.Selection{Measure: riata.AUC, FoldOf: upTo(classes.rows())}); !isRefusal(err) {
		t.Errorf("folds of one row give %v", err)
	}
}

func TestAChoiceAtAnEndOfThePathIsNoted(t *testing.T) {
	p := generate(gaussian, lasso, tall, 1)
	short, noise := p, p.clone()
	short.LambdaMinRatio = 0.5
	noise.Y = tabulate(p.rows(), func(i int) float64 { return math.Sin(float64(i * i)) })
	for _, rule := range []riata.Rule{riata.MinError, riata.BIC} {
		for name, c := range map[string]struct {
			problem
			smaller, larger bool
		}{
			"short grid":    {short, true, false},
			"large lambdas": {p.at(0.8, 0.4), true, false},
			"down to 0":     {p.at(0.8, 0), false, false},
			"inside":        {p.at(5, 0.1, 0.0999), false, false},
			"small lambdas": {noise.at(0.03, 0), false, true},
			"empty model":   {noise, false, false},
		} {
			how := riata.Selection{Rule: rule}
			if name == "inside" {
				how = riata.Selection{FoldScores: [][]float64{{3, 1, 2}}}
			}
			if path := c.model(t, how).Path; noted(path, "a smaller lambda") != c.smaller || noted(path, "a larger lambda") != c.larger {
				t.Errorf("%s, %s: the notes are %q", rule, name, path.Notes)
			}
		}
	}
}

func TestACopyOfTheResponseIsNoted(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Tolerance = 0
		if path := p.path(t); noted(path, "all but equals") {
			t.Fatalf("with no copy, the notes are %q", path.Notes)
		}
		y := p.gaussianResponses()[0]
		path := p.withColumn(func(i int) float64 { return 7 - 3*y[i] + 0.01*math.Sin(float64(i)) }).path(t)
		if !noted(path, fmt.Sprintf("column %d all but equals", p.columns())) {
			t.Fatalf("the notes are %q", path.Notes)
		}
	}, isTall)
}
