package infer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/model/family"
)

func TestEveryFamilyFindsPlantedEffects(t *testing.T) {
	for _, f := range family.All() {
		for _, m := range methods {
			name, columns := riata.Family(f.Traits().Name), 160
			t.Run(fmt.Sprint(name, " ", m.name), func(t *testing.T) {
				o := Options{Method: m.name}
				if m.name == Classical {
					columns = 8
				} else if m.name != Debiased {
					o.Splits = 10
				}
				r, err := Run(t.Context(), plant(4, 300, columns, 2).data(name), riata.Options{Family: name}, o)
				if m.fits != nil && !m.fits(f.Traits()) {
					if _, refused := errors.AsType[*riata.OptionError](err); !refused {
						t.Fatalf("got %v, want a refusal", err)
					}
					return
				}
				if err != nil {
					t.Fatal(err)
				}
				if len(r.Selected) < 2 || len(r.Selected) > 3 || r.Selected[1] != 1 || !r.Converged || r.Promise == "" || r.Assumption == "" {
					t.Errorf("selected %v, converged %v, notes %q", r.Selected, r.Converged, r.Notes)
				}
			})
		}
	}
}

func TestTrialsAndStrataReachEveryMethod(t *testing.T) {
	p := plant(13, 120, 150, 2)
	grouped, survival := riata.Data{X: p.matrix(), Y: make([]float64, p.rows), Trials: slices.Repeat([]float64{6}, p.rows)}, p.data(riata.Cox)
	for range 6 {
		for i, y := range p.data(riata.Binomial).Y {
			grouped.Y[i] += y
		}
	}
	for i := range p.rows {
		survival.Start, survival.Strata = append(survival.Start, survival.Y[i]*float64(i%2)/100), append(survival.Strata, fmt.Sprint(i%3))
	}
	for _, o := range wideMethods {
		results := []*Result{must(Run(t.Context(), grouped, riata.Options{Family: riata.Binomial}, o))}
		if o.Method != Debiased {
			results = append(results, must(Run(t.Context(), survival, riata.Options{Family: riata.Cox}, o)))
		}
		for _, r := range results {
			if !slices.Equal(r.Selected, []int{0, 1}) || r.Notes != nil {
				t.Errorf("%s %s selects %v, with the notes %q", r.Family, o.Method, r.Selected, r.Notes)
			}
		}
	}
}

func TestPromisesHoldOnSimulations(t *testing.T) {
	const runs, columns, effects = 60, 120, 2
	falsePicks, found, covered := map[Method]int{}, map[Method]int{}, [2]int{}
	for seed := range uint64(runs) {
		data := plant(seed, 80, columns, effects).data(riata.Gaussian)
		for _, o := range []Options{{Method: Stability, Splits: 10}, {Method: Split, Splits: 10}, {Method: Debiased}} {
			r := must(Run(t.Context(), data, riata.Options{Threads: 1}, o))
			genuine, _ := slices.BinarySearch(r.Selected, effects)
			found[o.Method], falsePicks[o.Method] = found[o.Method]+genuine, falsePicks[o.Method]+len(r.Selected)-genuine
			for j := range r.Lower {
				if truth := min(1, max(0, effects-j)); r.Lower[j] <= float64(truth) && float64(truth) <= r.Upper[j] {
					covered[truth]++
				}
			}
		}
	}
	// At a rate of 5%, more than 7 false picks in 60 runs has a chance of 1%.
	for m, most := range map[Method]int{Stability: runs, Split: 7, Debiased: 7} {
		if falsePicks[m] > most || found[m] < runs*effects*9/10 {
			t.Errorf("%s made %d false picks and %d true ones", m, falsePicks[m], found[m])
		}
	}
	// The noise is overstated by what the lasso leaves unfitted, so zeros are covered a little too often.
	zeros, others := float64(covered[0])/(runs*(columns-effects)), float64(covered[1])/(runs*effects)
	if zeros < 0.945 || zeros > 0.975 || others < 0.9 {
		t.Errorf("intervals cover %.3f of the zeros and %.3f of the effects", zeros, others)
	}
}

// The halves' own lasso paths, on a fine grid and on copies of their rows, give the same votes.
func TestFrequenciesCountTheFirstToEnter(t *testing.T) {
	const rows, columns, splits = 40, 60, 6
	p := plant(5, rows, columns, 3)
	data := p.data(riata.Gaussian)
	r := must(Run(t.Context(), data, riata.Options{}, Options{Splits: splits}))
	if r.Picks != 6 || r.Threshold != 0.8 {
		t.Fatalf("%d picks and the threshold %v; want floor(sqrt(0.8 p)) and 1/2 + q^2/(2p)", r.Picks, r.Threshold)
	}
	dealer, votes := dealerOf(t, data), make([]float64, columns)
	for k := range 2 * splits {
		half := must(dealer.halve(k / 2))[k%2].Weighted()
		path := must(riata.FitPath(t.Context(), p.subset(data, half), riata.Options{LambdaCount: 1000, LambdaMinRatio: 0.05}))
		var entered []int
		for _, solution := range path.Solutions {
			entered = append(entered, without(solution.Index, slices.Sorted(slices.Values(entered)))...)
		}
		for _, j := range entered[:r.Picks] {
			votes[j] += 0.5 / splits
		}
	}
	near(t, "frequency", r.Frequency, votes, 1e-12)
	byEngine := must(Run(t.Context(), data, riata.Options{MaxIterations: 1e6}, Options{Splits: splits}))
	near(t, "the engine's frequency", byEngine.Frequency, votes, 1e-12)
}

// Most halves lack the one row of a rare column, and some have a constant response.
func TestHalvesWithLittleVariationAgreeWithTheEngine(t *testing.T) {
	p := plant(12, 12, 30, 0)
	clear(p.cells[5*p.rows:])
	p.column(7)[0], p.column(8)[1] = 1, 1
	data := riata.Data{X: p.matrix(), Y: append([]float64{3, 1}, make([]float64, 10)...)}
	model := riata.Options{MaxFeatures: 1}
	got := must(Run(t.Context(), data, model, Options{}))
	model.MaxIterations = 1e6
	near(t, "frequency", got.Frequency, must(Run(t.Context(), data, model, Options{})).Frequency, 0)
	if got.Frequency[7] != 0.5 {
		t.Errorf("the column that marks the largest response has frequency %v", got.Frequency[7])
	}
}

func TestAggregateFollowsItsDefinition(t *testing.T) {
	price := 1 - math.Log(0.05)
	got := []float64{
		aggregate([]float64{0.001, 0.001, 0.001, 0.001}, 4),
		aggregate([]float64{0.5, 0.002, 0.001, 0.0015}, 50), // the third of 50 is the first quantile past 5%
		aggregate([]float64{1e-9, 1e-9}, 50),
	}
	near(t, "p", got, []float64{0.001 * price, 0.002 / 0.06 * price, 1}, 1e-12)
}

func TestGroupsAreSelectedWholeAndUnpenalizedColumnsAreNotJudged(t *testing.T) {
	model := riata.Options{Penalty: riata.Group, PenaltyFactors: slices.Repeat([]float64{1}, 90)}
	for j := range 90 {
		model.Groups = append(model.Groups, j/3)
	}
	clear(model.PenaltyFactors[87:])
	r := must(Run(t.Context(), plant(6, 100, 90, 2).data(riata.Gaussian), model, Options{}))
	if !slices.Equal(r.Selected, []int{0, 1, 2}) || r.Candidates != 29 || r.Frequency[89] != 1 || !hasNote(r, "not judged") || !hasNote(r, "may all be noise") {
		t.Errorf("selected %v of %d groups, with the notes %q", r.Selected, r.Candidates, r.Notes)
	}
}

// Copies of a row agree across the halves, so noise looks stable unless they are kept together.
func TestClustersKeepRepeatedRowsFromLookingStable(t *testing.T) {
	const people, visits, columns = 30, 8, 200
	var loose, together int
	for seed := range uint64(5) {
		p, many := plant(seed, people, columns, 0), plant(0, people*visits, columns, 0)
		y, data := p.data(riata.Gaussian).Y, many.data(riata.Gaussian)
		var labels []int
		for i := range many.rows {
			labels, data.Y[i] = append(labels, i%people), y[i%people]
			for j := range columns {
				many.column(j)[i] = p.column(j)[i%people]
			}
		}
		loose += len(must(Run(t.Context(), data, riata.Options{}, Options{Splits: 10})).Selected)
		together += len(must(Run(t.Context(), data, riata.Options{}, Options{Splits: 10, Selection: riata.Selection{FoldBy: labels}})).Selected)
	}
	if loose <= 5 || together > 5 {
		t.Errorf("five runs on noise made %d picks, and %d with the clusters", loose, together)
	}
}

var wideMethods = []Options{{Method: Stability, Splits: 5}, {Method: Split, Splits: 5}, {Method: Debiased}}

func TestThreadsChangeNothingAndProgressEnds(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, rows := range []int{60, 150} { // without the Gram matrix, and with it
		data := plant(7, rows, 200, 2).data(riata.Binomial)
		for _, o := range wideMethods {
			var results []string
			for _, threads := range []int{1, 4} {
				var done, total int
				model := riata.Options{Family: riata.Binomial, Threads: threads, Progress: func(d, t int) { done, total = d, t }}
				results = append(results, string(must(json.Marshal(must(Run(t.Context(), data, model, o))))))
				if done == 0 || done != total {
					t.Errorf("%s ends at %d of %d", o.Method, done, total)
				}
			}
			if results[0] != results[1] {
				t.Errorf("%s on %d rows depends on the threads", o.Method, rows)
			}
		}
	}
}

func TestUnitsStorageAndRowsOfNoWeightChangeNothing(t *testing.T) {
	const rows, columns = 50, 70
	p := plant(8, rows, columns, 2)
	clear(p.column(9))
	data := p.data(riata.Gaussian)
	// The same with an extra row of weight 0, in sparse storage, and with column 0 in other units.
	other := riata.Data{Y: append(slices.Clone(data.Y), 1e3), Weights: append(slices.Repeat([]float64{1}, rows), 0)}
	start, index, cells := []int{0}, []int32{}, []float64{}
	for j := range columns {
		for i, cell := range append(slices.Clone(p.column(j)), 7) {
			if j == 0 {
				cell = 1e6 + 100*cell
			}
			index, cells = append(index, int32(i)), append(cells, cell)
		}
		start = append(start, len(cells))
	}
	other.X = must(design.CSC(rows+1, columns, start, index, cells))
	for _, o := range wideMethods {
		want, got := must(Run(t.Context(), data, riata.Options{Tolerance: 1e-12}, o)), must(Run(t.Context(), other, riata.Options{Tolerance: 1e-12}, o))
		near(t, "frequency", got.Frequency, want.Frequency, 0)
		near(t, "adjusted p", got.PAdjusted, want.PAdjusted, 1e-4)
		if o.Method == Debiased {
			near(t, "estimate", []float64{100 * got.Estimate[0], 100 * got.SE[0]}, []float64{want.Estimate[0], want.SE[0]}, 1e-6)
		}
		if !hasNote(got, "constant") {
			t.Errorf("%s has the notes %q", o.Method, got.Notes)
		}
	}
}

func TestWholeWeightsAreRepeatedRowsInAnyOrder(t *testing.T) {
	p := plant(11, 40, 120, 2)
	for _, f := range []riata.Family{riata.Gaussian, riata.Binomial} {
		weighted := p.data(f)
		var order []int
		for i := range p.rows {
			weighted.Weights, order = append(weighted.Weights, float64(i%3)), append(order, slices.Repeat([]int{i}, i%3)...)
		}
		p.random.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
		for _, o := range wideMethods {
			model := riata.Options{Family: f, Tolerance: 1e-12}
			got, want := must(Run(t.Context(), weighted, model, o)), must(Run(t.Context(), p.subset(weighted, order), model, o))
			near(t, "frequency", got.Frequency, want.Frequency, 0)
			near(t, "adjusted p", got.PAdjusted, want.PAdjusted, 1e-4)
			near(t, "se", got.SE, want.SE, 1e-5)
		}
	}
}

func TestCopiesInWideDataGetNoInterval(t *testing.T) {
	p := plant(9, 50, 80, 1)
	copy(p.column(5), p.column(0))
	r := must(Run(t.Context(), p.data(riata.Gaussian), riata.Options{}, Options{Method: Debiased}))
	var back Result
	must(0, json.Unmarshal(must(json.Marshal(r)), &back))
	if !math.IsNaN(back.SE[0]) || !math.IsNaN(back.SE[5]) || !(back.SE[1] > 0) || len(r.Selected) > 0 || !hasNote(r, "column 0 is a copy") {
		t.Errorf("se %v, selected %v, notes %q", back.SE[:6], r.Selected, r.Notes)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	wide, tiny, rare := plant(1, 20, 40, 1).data(riata.Gaussian), plant(1, 5, 3, 1).data(riata.Gaussian), plant(1, 20, 40, 1).data(riata.Gaussian)
	clear(rare.Y)
	constant := riata.Data{X: rare.X, Y: slices.Clone(rare.Y)}
	rare.Y[3] = 1
	for want, c := range map[string]struct {
		data    riata.Data
		model   riata.Options
		options Options
	}{
		"needs at least 8 rows, not 5":           {data: tiny},
		`"split" needs at least 8 rows`:          {data: tiny, options: Options{Method: Split}},
		"needs at least 10 rows":                 {data: tiny, options: Options{Method: Debiased}},
		"more rows than its 41 coefficients":     {data: wide, options: Options{Method: Classical}},
		"too few rows to halve":                  {data: rare, model: riata.Options{Family: riata.Binomial}},
		"response is constant":                   {data: constant, options: Options{Method: Debiased}},
		"at least 2 that vary":                   {data: plant(1, 20, 1, 1).data(riata.Gaussian)},
		"can pick at most 6 of the 40":           {data: wide, model: riata.Options{MaxFeatures: 7}},
		"can test at most 8":                     {wide, riata.Options{MaxFeatures: 9}, Options{Method: Split}},
		"least that can be promised is 1/40":     {data: wide, options: Options{FalsePicks: 0.01}},
		"needs one that selects":                 {data: wide, model: riata.Options{Penalty: riata.Ridge}},
		"nothing to measure the noise by":        {wide, riata.Options{Lambdas: []float64{1e-6}}, Options{Method: Debiased}},
		"takes one response":                     {data: riata.Data{X: wide.X, Responses: [][]float64{wide.Y, wide.Y}}, options: Options{Method: Split}},
		"needs independent rows":                 {data: wide, options: Options{Method: Split, Selection: riata.Selection{FoldBy: make([]int, 20)}}},
		"at least 8 distinct values":             {data: wide, options: Options{Selection: riata.Selection{FoldBy: make([]int, 20)}}},
		"there are 3 labels":                     {data: wide, options: Options{Selection: riata.Selection{FoldBy: make([]int, 3)}}},
		`Adjustment: Method: "stability" has no`: {data: wide, options: Options{Adjustment: Holm}},
		`Lower: Method: "debiased" has no`:       {wide, riata.Options{Lower: []float64{0}}, Options{Method: Debiased}},
		"0.05 is not a confidence":               {data: wide, options: Options{Method: Split, Level: 0.05}},
		`"knockoff" is not one of`:               {data: wide, options: Options{Method: "knockoff"}},
		"no design matrix":                       {},
	} {
		if _, err := Run(t.Context(), c.data, c.model, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLimitsAndCancellationAreReported(t *testing.T) {
	data := plant(10, 150, 200, 3).data(riata.Binomial)
	for _, o := range wideMethods {
		if must(Run(t.Context(), data, riata.Options{Family: riata.Binomial, TimeLimit: 1}, o)).Converged {
			t.Errorf("%s converged in a nanosecond", o.Method)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := Run(ctx, data, riata.Options{Progress: func(int, int) { cancel() }}, o); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v after a cancellation", o.Method, err)
		}
		cancel()
	}
}
