package conformance

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
)

// A hazardLine of testdata/hazards.json is the rows, if it is the first, or else a fit to them.
type hazardLine struct {
	X                                   [][]float64
	Start, Stop, Weights, Offset, Times []float64
	Events                              []bool
	Strata                              []string

	Ties                       riata.Ties
	Late, Stratified, Weighted bool
	Lambdas, Risks, Survival   []float64
	Coefficients               [][]float64
	Concordance                float64
}

func within(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s: got %.9g, want %.9g", what, got[:min(len(got), 40)], want[:min(len(want), 40)])
	}
}

func survivalOf(t *testing.T, path *riata.Path, k int, p problem, times []float64) []float64 {
	t.Helper()
	values, err := path.Survival(k, p.data(t).X, p.Offset, p.Strata, times)
	must(t, err)
	return values
}

func TestSurvivalMatchesR(t *testing.T) {
	lines := load[[]hazardLine](t, "hazards.json")
	rows := lines[0]
	for _, c := range lines[1:] {
		p := problem{x: rows.X, Data: riata.Data{Y: rows.Stop, Events: rows.Events}, Options: riata.Options{Family: riata.Cox, Ties: c.Ties, Lambdas: c.Lambdas, Tolerance: 1e-10}}
		if c.Late {
			p.Start = rows.Start
		}
		if c.Stratified {
			p.Strata, p.storage = rows.Strata, sparse
		}
		if c.Weighted {
			p.Weights, p.Offset = rows.Weights, rows.Offset
		}
		t.Run(fmt.Sprintf("%s/late=%t,strata=%t,weights=%t,lambdas=%v", c.Ties, c.Late, c.Stratified, c.Weighted, c.Lambdas), func(t *testing.T) {
			path := p.solve(t)
			if c.Risks == nil { // glmnet's
				for k, want := range c.Coefficients {
					within(t, "coefficients", path.Coefficients(k), want, 1e-6)
				}
				return
			}
			within(t, "coefficients", path.Coefficients(0), c.Coefficients[0], 1e-9)
			first := p.withRows(upTo(len(c.Risks)))
			within(t, "survival", survivalOf(t, path, 0, first, rows.Times), c.Survival, 1e-9)
			risks, err := path.Predict(0, first.data(t).X, first.Offset, riata.Risk)
			must(t, err)
			within(t, "risks", risks, c.Risks, 1e-8)
			concordance, err := path.Score(0, p.data(t), riata.Concordance)
			must(t, err)
			within(t, "concordance", []float64{concordance}, []float64{c.Concordance}, 1e-12)
		})
	}
}

// Each change to the rows leaves the coefficients and the curves as they were.
func TestSurvivalInvariances(t *testing.T) {
	base, times := generate(spells, lasso, tall, 1).at(0.05, 0), []float64{2, 6.5, 20}
	base.Tolerance = 1e-10
	want := base.solve(t)
	for name, change := range map[string]func(p problem) (fitted, predicted problem){
		"rows split in time": func(p problem) (problem, problem) {
			split := p.withRows(slices.Concat(upTo(p.rows()), upTo(p.rows())))
			for i := range p.rows() {
				middle := (p.Start[i] + p.Y[i]) / 2
				split.Y[i], split.Events[i], split.Start[p.rows()+i] = middle, false, middle
			}
			return split.at(0.05/2, 0), p // the loss is a mean over twice the rows
		},
		"a calendar year": func(p problem) (problem, problem) {
			for i := range p.x {
				p.x[i][0] += 20_000
			}
			return p, p
		},
		"a column that only tells the strata apart": func(p problem) (problem, problem) {
			p = p.withColumn(func(i int) float64 { return float64(p.Strata[i][0]) })
			return p, p
		},
		"an offset that sets the strata far apart": func(p problem) (problem, problem) {
			p.Offset = tabulate(p.rows(), func(i int) float64 { return 2000 * float64(p.Strata[i][0]-'a') })
			return p, p
		},
		"a stratum with no event": func(p problem) (problem, problem) {
			more := p.withRows(slices.Concat(upTo(p.rows()), upTo(p.rows())))
			for i := range p.rows() {
				more.Events[i], more.Strata[i] = false, "none"
			}
			return more.at(0.05/2, 0), p
		},
	} {
		t.Run(name, func(t *testing.T) {
			fitted, predicted := change(base.clone())
			got := fitted.solve(t)
			for k := range want.Solutions {
				within(t, "coefficients", got.Coefficients(k)[:base.columns()], want.Coefficients(k), 1e-7)
				within(t, "survival", survivalOf(t, got, k, predicted, times), survivalOf(t, want, k, base, times), 1e-7)
			}
		})
	}
}

// What all rows at risk share cancels. Subtracting the late rows from a running sum would lose the early ones.
func TestLateRowsWithVastRisks(t *testing.T) {
	p := generate(spells, lasso, tall, 2).at(0.02)
	for i := 0; i < p.rows(); i += 2 {
		p.Start[i], p.Y[i] = p.Start[i]+1e4, p.Y[i]+1e4
	}
	p.Tolerance = 1e-10
	want := p.solve(t)
	p.Offset = tabulate(p.rows(), func(i int) float64 { return -800 * float64(i%2) })
	within(t, "coefficients", p.solve(t).Coefficients(0), want.Coefficients(0), 1e-8)
}

func TestWholeWeightsRepeatRowsInTheBaseline(t *testing.T) {
	p, times := generate(spells, lasso, tall, 3).at(0.02), []float64{2, 6.5, 20}
	p.Tolerance = 1e-10
	var repeated []int
	for i := range p.rows() {
		repeated = append(repeated, slices.Repeat([]int{i}, i%3)...)
	}
	want := p.withRows(repeated).solve(t)
	p.Weights = tabulate(p.rows(), func(i int) float64 { return float64(i % 3) })
	within(t, "survival", survivalOf(t, p.solve(t), 0, p, times), survivalOf(t, want, 0, p, times), 1e-8)
}

func TestALongPathKeepsItsBaselinesSmall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	p := generate(spells, lasso, shape{rows: 6000, columns: 4}, 4)
	for i := range p.Y {
		p.Y[i] += random.Float64()
	}
	p.Lambdas, p.LambdaCount, p.LambdaMinRatio = nil, 100, 0.01
	few, times := p.withRows(upTo(20)), tabulate(400, func(k int) float64 { return math.Pow(1.02, float64(k)) / 2 })
	saved := func(path *riata.Path) (loaded *riata.Path) {
		text, err := json.Marshal(path)
		must(t, errors.Join(err, json.Unmarshal(text, &loaded)))
		if len(text) > 1<<20 || !path.Converged() {
			t.Errorf("the path takes %d bytes, and converged is %t", len(text), path.Converged())
		}
		return loaded
	}
	path := saved(p.path(t))
	for _, k := range []int{0, 10, 99} {
		within(t, "survival", survivalOf(t, path, k, few, times), survivalOf(t, p.at(path.Solutions[k].Lambda).path(t), 0, few, times), 0.0004)
	}

	p.Strata = tabulate(p.rows(), func(i int) string { return fmt.Sprint(i / 2) })
	path, few = saved(p.path(t)), p.withRows(upTo(20))
	survivalOf(t, path, 50, few, times)
	if _, err := path.Survival(10, few.data(t).X, nil, few.Strata, times); err == nil || !strings.Contains(err.Error(), "refit") {
		t.Errorf("a baseline that cannot be thinned gives %v", err)
	}
}

func TestSurvivalRefusals(t *testing.T) {
	p := generate(spells, lasso, tall, 1).at(0.05)
	path, x, times := p.solve(t), p.data(t).X, []float64{1}
	refit := func(change func(p *problem)) error {
		changed := p.clone()
		change(&changed)
		_, err := changed.tryPath(t)
		return err
	}
	failure := func(_ []float64, err error) error { return err }
	unseen, far, old := slices.Clone(p.Strata), slices.Repeat([]float64{-720}, p.rows()), *path
	unseen[5], old.Baseline = "c", nil
	for want, err := range map[string]error{
		"Start, row 3: the start time 900 is after the stop": refit(func(p *problem) { p.Start[3] = 900 }),
		"Start, row 4: the start and stop times are both":    refit(func(p *problem) { p.Start[4] = p.Y[4] }),
		"Start, row 2: NaN is not":                           refit(func(p *problem) { p.Start[2] = math.NaN() }),
		"Start: there are 1 values":                          refit(func(p *problem) { p.Start = p.Start[:1] }),
		"Strata: there are 1 values":                         refit(func(p *problem) { p.Strata = p.Strata[:1] }),
		"only the cox family takes start times":              refit(func(p *problem) { p.Family, p.Events = riata.Poisson, nil }),
		`Strata, row 5: the stratum "c" was not`:             failure(path.Survival(0, x, nil, unseen, times)),
		"Strata: there are 2 values":                         failure(path.Survival(0, x, nil, unseen[:2], times)),
		"fitted with strata":                                 failure(path.Survival(0, x, nil, nil, times)),
		"at least one time":                                  failure(path.Survival(0, x, nil, p.Strata, nil)),
		"times: NaN is not":                                  failure(path.Survival(0, x, nil, p.Strata, []float64{math.NaN()})),
		"refit it for survival curves":                       failure(old.Survival(0, x, nil, p.Strata, times)),
		`out of range; Prediction: "risk"`:                   failure(path.Predict(0, x, far, riata.Response)),
		"gaussian family has no hazard":                      failure(generate(gaussian, lasso, tall, 1).solve(t).Predict(0, x, nil, riata.Risk)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
