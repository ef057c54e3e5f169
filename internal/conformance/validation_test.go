package conformance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata"
)

// screenedByHand sets to 0 all but the penalized columns along which the reference's
// loss is steepest, at the top of the lasso's path.
func screenedByHand(t *testing.T, p problem, kept int) problem {
	top := p.at(1e6)
	top.Penalty, top.Alpha, top.Gamma, top.Groups = riata.Lasso, nil, 0, nil
	null, r := top.path(t), newReference(t, top)
	gradient := r.gradient(r.link(null.Solutions[0].Intercept, null.Coefficients(0)))
	score := func(j int) float64 {
		return floats.Norm(gradient[j*r.width:][:r.width], 2) * r.scale(j) / r.deviations[j]
	}
	order := slices.DeleteFunc(upTo(p.columns()), func(j int) bool { return valueFor(p.PenaltyFactors, j, 1) == 0 })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(score(b), score(a)) })
	p = p.clone()
	for _, row := range p.x {
		for _, j := range order[kept:] {
			row[j] = 0
		}
	}
	return p
}

func TestScreeningIsTheFitOfTheBestColumns(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		if p.Groups == nil && isTall(p) {
			p.PenaltyFactors, p.NoStandardize = []float64{1, 1, 1, 0, 2, 1}, p.storage == byRow
		}
		want := screenedByHand(t, p, 3).path(t)
		p.Screen = 3
		sameFit(t, p.path(t), want, change{})
	}, not(inFamily(riata.Quantile))) // the reference has no gradient at its kinks
}

// The fit of many columns scans an 8-bit copy of them.
func TestScreeningHoldsOnALargeMatrix(t *testing.T) {
	p := generate(binomial, lasso, shape{300, 4000, 0.3}, 1)
	want := screenedByHand(t, p, 40).path(t)
	p.Screen = 40
	sameFit(t, p.path(t), want, change{})
}

func pureNoise(rows, columns int, seed uint64) problem {
	rng, p := rand.New(rand.NewPCG(seed, 7)), problem{storage: byColumn}
	p.Family, p.LambdaCount = riata.Binomial, 10
	for i := range rows {
		p.x, p.Y = append(p.x, tabulate(columns, func(int) float64 { return rng.NormFloat64() })), append(p.Y, float64(i%2))
	}
	return p
}

func TestScreeningPureNoiseLeaksNothing(t *testing.T) {
	const runs = 16
	var inside, outside, nested float64
	for seed := range uint64(runs) {
		p := pureNoise(50, 400, seed)
		how := riata.Selection{Measure: riata.AUC, Folds: 5}
		outside += screenedByHand(t, p, 10).model(t, how).CV.Mean[9] / runs
		p.Screen, how.Nested = 10, true
		model := p.model(t, how)
		inside, nested = inside+model.CV.Mean[9]/runs, nested+model.Nested.Mean/runs
	}
	// The AUC of one run has a deviation of about 0.11.
	near(t, "the AUC with screening in each fold", inside, 0.5, 0.07)
	near(t, "the nested AUC", nested, 0.5, 0.07)
	if !(outside > 0.8) {
		t.Errorf("screening before the folds gives an AUC of %v, so this test could not see a leak", outside)
	}
}

func rowsWhere(p problem, keep func(i int) bool) problem {
	return p.withRows(slices.DeleteFunc(upTo(p.rows()), func(i int) bool { return !keep(i) }))
}

func scoreOn(t *testing.T, path *riata.Path, k int, test problem, measure riata.Measure) float64 {
	score, err := path.Score(k, test.data(t), measure)
	must(t, err)
	return score
}

// rowMeasure is one that needs only the rows that are scored.
func rowMeasure(p problem) riata.Measure {
	if p.Family == riata.Cox {
		return riata.Concordance
	}
	return riata.MSE
}

func TestFoldsInTimeSeeOnlyThePast(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p = p.at(lambdasOf(p.path(t))[1:]...)
		position := shuffled(p.rows())
		times := tabulate(p.rows(), func(i int) float64 { return float64(position[i] / 2) })
		cv := p.model(t, riata.Selection{FoldTime: times, Folds: 3, Measure: rowMeasure(p)}).CV
		for fold, scores := range cv.FoldScores {
			path := rowsWhere(p, func(i int) bool { return position[i]/20 <= fold }).path(t)
			for k, score := range scores {
				near(t, "a score", score, scoreOn(t, path, k, rowsWhere(p, func(i int) bool { return position[i]/20 == fold+1 }), cv.Measure), 1e-4*score)
			}
		}
		if len(cv.FoldScores) != 3 || cv.OutOfFold != nil {
			t.Errorf("there are %d folds, and %d predictions", len(cv.FoldScores), len(cv.OutOfFold))
		}

		// The deviance of Cox reaches beyond the fold, but must stop at its end.
		before := p.model(t, riata.Selection{FoldTime: times, Folds: 3}).CV
		for i, row := range p.x {
			if position[i] >= 60 {
				row[0] += 3
			}
		}
		after := p.model(t, riata.Selection{FoldTime: times, Folds: 3}).CV
		for k, score := range before.FoldScores[1] {
			near(t, "a score after later rows changed", after.FoldScores[1][k], score, 1e-4*math.Abs(score))
		}
	}, isTall, isLasso)
}

func TestNestedScoreIsThatOfTheWholeProcedure(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Screen = 4
		labels := tabulate(p.rows(), func(i int) int { return i % 4 })
		for _, rule := range []riata.Rule{riata.OneStandardError, riata.BIC} {
			nested := p.model(t, riata.Selection{Rule: rule, FoldOf: labels, Nested: true, Measure: rowMeasure(p)}).Nested
			want := tabulate(4, func(fold int) float64 {
				how := riata.Selection{Rule: rule}
				if rule != riata.BIC {
					how.Measure, how.FoldOf = nested.Measure, slices.DeleteFunc(slices.Clone(labels), func(label int) bool { return label == fold })
				}
				model := rowsWhere(p, func(i int) bool { return labels[i] != fold }).model(t, how)
				score := scoreOn(t, model.Path, model.Selected, rowsWhere(p, func(i int) bool { return labels[i] == fold }), nested.Measure)
				near(t, "an outer fold's score", nested.FoldScores[fold], score, 1e-4*score)
				return score
			})
			mean, deviation := stat.MeanStdDev(want, nil)
			near(t, "the mean", nested.Mean, mean, 1e-4*mean)
			near(t, "the standard error", nested.SE, deviation/2, 1e-4*mean)
		}
	}, isTall, isLasso)
}

func TestRepeatsAverageNewFoldsAndKeepTheStandardError(t *testing.T) {
	for _, s := range []shape{tall, wide} { // by cross-products, and by rows
		p := generate(gaussian, lasso, s, 1)
		once, cv := p.model(t, riata.Selection{Folds: 4}).CV, p.model(t, riata.Selection{Folds: 4, Repeats: 3}).CV
		identical(t, cv.FoldScores[:4], once.FoldScores)
		if cv.Folds != 4 || cv.Repeats != 3 || len(cv.FoldScores) != 12 || slices.Max(append(cv.Votes, 0)) > 4 || cv.FoldScores[4][0] == cv.FoldScores[8][0] {
			t.Fatalf("got %+v", cv)
		}
		for k := range cv.Mean {
			mean, deviation := stat.PopMeanStdDev(tabulate(12, func(fold int) float64 { return cv.FoldScores[fold][k] }), nil)
			near(t, "the mean", cv.Mean[k], mean, 1e-12*mean)
			near(t, "the standard error", cv.SE[k], deviation/math.Sqrt(3), 1e-12*mean)
		}
	}
}

func TestClustersHideRepeatedRowsFromEachOther(t *testing.T) {
	p := pureNoise(60, 200, 1)
	patients := tabulate(180, func(i int) int { return i % 60 })
	p = p.withRows(patients)
	leaked := p.model(t, riata.Selection{Measure: riata.AUC}).CV.Mean[9]
	honest := p.model(t, riata.Selection{Measure: riata.AUC, FoldBy: patients, Repeats: 2}).CV.Mean[9]
	if !(leaked > 0.95 && honest < 0.7) {
		t.Errorf("on noise the AUC is %v with random folds and %v by patient", leaked, honest)
	}
}

func TestValidationIsTheSameAtEveryThreadCountAndShowsProgress(t *testing.T) {
	p := generate(binomial, lasso, tall, 1)
	how := riata.Selection{Folds: 3, Repeats: 2, Nested: true, FoldBy: tabulate(p.rows(), func(i int) int { return i / 3 })}
	p.Screen, p.Threads = 4, 1
	want, last, end := p.model(t, how), 0, -1
	p.Threads, p.Progress = 3, func(done, total int) {
		if done <= last {
			t.Errorf("progress went from %d to %d", last, done)
		}
		last, end = done, total
	}
	identical(t, p.model(t, how), want)
	if last != end {
		t.Errorf("progress ended at %d of %d", last, end)
	}
}

func TestValidationRefusals(t *testing.T) {
	p := generate(gaussian, ridge, tall, 1)
	p.Screen = 2
	rows := func(value func(i int) int) []int { return tabulate(p.rows(), value) }
	times := func(count int) []float64 {
		return tabulate(p.rows(), func(i int) float64 { return float64(i % count) })
	}
	for want, how := range map[string]riata.Selection{
		"FoldBy: there are 2 labels for 80 rows":       {FoldBy: []int{1, 2}},
		"FoldBy: every row has the same value":         {FoldBy: rows(func(int) int { return 7 })},
		"5 folds need at least as many clusters":       {FoldBy: rows(func(i int) int { return i % 3 }), Folds: 5},
		"give either FoldBy or FoldOf":                 {FoldBy: upTo(80), FoldOf: upTo(80)},
		"at least 3 distinct times, and there are 2":   {FoldTime: times(2)},
		"the time of row 0 is NaN":                     {FoldTime: append([]float64{math.NaN()}, times(9)[1:]...)},
		"Repeats: folds from FoldOf or FoldTime":       {FoldTime: times(20), Repeats: 2},
		"Repeats: -1 is not":                           {Repeats: -1},
		"Repeats: this choice makes no folds":          {Rule: riata.AIC, Repeats: 2},
		"Nested: it needs at least 3 folds":            {Nested: true, FoldOf: rows(func(i int) int { return i % 2 })},
		"in the nested run for fold 0, 3 folds need":   {Nested: true, Folds: 3, FoldBy: rows(func(i int) int { return i % 3 })},
		"cannot choose the columns of Screen anew":     {LeaveOneOut: true},
		"bic does not cross-validate, so it takes no ": {Rule: riata.BIC, FoldBy: upTo(80)},
	} {
		if _, err := p.tryModel(t, how); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
