package riata_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

func ExampleSpool() {
	var spool riata.Spool
	defer spool.Close()
	ctx := context.Background()
	for seed := range uint64(5) { // each batch might come from a file or a query
		if err := spool.Add(ctx, drawClicks(2000, 20, seed), nil); err != nil {
			panic(err)
		}
	}
	model, err := spool.Fit(ctx, riata.Options{Family: riata.Binomial}, riata.Selection{Rule: riata.OneStandardError})
	if err != nil {
		panic(err)
	}
	fmt.Println(model.Solution().Index[:3], model.Converged())
	// Output: [0 1 2] true
}

// drawClicks returns correlated columns, of which the first three decide a class.
func drawClicks(rows, cols int, seed uint64) riata.Data {
	rng := rand.New(rand.NewPCG(seed, 7))
	cells, y := make([]float64, rows*cols), make([]float64, rows)
	for i := range y {
		row, z := cells[i*cols:][:cols], rng.NormFloat64()
		for j := range row {
			z = 0.6*z + 0.8*rng.NormFloat64()
			row[j] = z
		}
		if rng.Float64() < 1/(1+math.Exp(1-row[0]+row[1]-row[2])) {
			y[i] = 1
		}
	}
	x, _ := design.RowMajor(rows, cols, cells)
	return riata.Data{X: x, Y: y}
}

func spoolOf(t *testing.T, batches ...riata.Data) *riata.Spool {
	t.Helper()
	spool := new(riata.Spool)
	t.Cleanup(func() { spool.Close() })
	for _, batch := range batches {
		if err := spool.Add(t.Context(), batch, nil); err != nil {
			t.Fatal(err)
		}
	}
	return spool
}

// sameAsInMemory fits both ways, and returns the spool's model.
func sameAsInMemory(t *testing.T, spool *riata.Spool, data riata.Data, options riata.Options, how riata.Selection) *riata.Model {
	t.Helper()
	want, err := riata.Fit(t.Context(), data, options, how)
	got, other := spool.Fit(t.Context(), options, how)
	if err != nil || other != nil || !got.Converged() || got.Selected != want.Selected || len(got.Path.Solutions) != len(want.Path.Solutions) {
		t.Fatalf("in memory %+v, %v; by passes %+v, %v", want, err, got, other)
	}
	for k, s := range got.Path.Solutions {
		if best := want.Path.Solutions[k]; math.Abs(s.Objective/best.Objective-1) > 2e-7 || math.Abs(s.Loss/best.Loss-1) > 1e-5 {
			t.Errorf("solution %d is %+v, and in memory %+v", k, s, best)
		}
		if want.CV != nil && math.Abs(got.CV.Mean[k]/want.CV.Mean[k]-1) > 1e-6 {
			t.Errorf("score %d is %v, and in memory %v", k, got.CV.Mean[k], want.CV.Mean[k])
		}
	}
	return got
}

func TestACrossValidatedPathTakesFewPasses(t *testing.T) {
	data, passes, gap := drawClicks(4000, 100, 1), 0, 1.0
	spool := spoolOf(t, data)
	spool.OnPass = func(count int, now float64) { passes, gap = count, now }
	sameAsInMemory(t, spool, data, riata.Options{Family: riata.Binomial}, riata.Selection{})
	if passes == 0 || passes > 150 || gap > 1e-7 {
		t.Errorf("there were %d passes, and the last had a gap of %g", passes, gap)
	}
}

func TestThreadsChangeNoBitOfASpoolsFit(t *testing.T) {
	spool := spoolOf(t, drawClicks(9000, 12, 1), drawClicks(5000, 12, 2))
	var models [2]*riata.Model
	for k := range models {
		models[k], _ = spool.Fit(t.Context(), riata.Options{Family: riata.Binomial, LambdaCount: 8, Threads: 1 + 3*k}, riata.Selection{Folds: 3})
	}
	if models[0] == nil || !reflect.DeepEqual(models[0], models[1]) {
		t.Errorf("one thread gives %+v, and four %+v", models[0], models[1])
	}
}

func TestASpoolTakesTheOptionsOfAFitInMemory(t *testing.T) {
	clicks := drawClicks(600, 8, 3)
	counts, trials := clicks, clicks
	counts.Y, trials.Y, trials.Trials = slices.Clone(clicks.Y), slices.Clone(clicks.Y), slices.Repeat([]float64{1, 3, 2}, 200)
	for i := range clicks.Y {
		counts.Y[i] *= float64(1 + i%9)
		trials.Y[i] *= float64(1 + i%3/2)
	}
	for name, c := range map[string]struct {
		data    riata.Data
		options riata.Options
		how     riata.Selection
	}{
		"trials":   {trials, riata.Options{Family: riata.Binomial}, riata.Selection{Folds: 3, Measure: riata.Misclassification}},
		"theta":    {counts, riata.Options{Family: riata.NegBin}, riata.Selection{Folds: 3}},
		"delta":    {counts, riata.Options{Family: riata.Huber}, riata.Selection{Rule: riata.BIC}},
		"relaxed":  {clicks, riata.Options{Family: riata.Binomial}, riata.Selection{Folds: 3, Relaxes: []float64{0, 0.5, 1}}},
		"alphas":   {counts, riata.Options{Family: riata.Poisson, Penalty: riata.ElasticNet}, riata.Selection{Folds: 3, Alphas: []float64{0.2, 0.9}}},
		"features": {clicks, riata.Options{Family: riata.Binomial, MaxFeatures: 3}, riata.Selection{Folds: 3}},
		"bound":    {clicks, riata.Options{Family: riata.Binomial, Bound: new(0.7)}, riata.Selection{}},
	} {
		t.Run(name, func(t *testing.T) {
			if c.options.Bound == nil {
				c.options.LambdaCount = 8
			}
			sameAsInMemory(t, spoolOf(t, c.data), c.data, c.options, c.how)
		})
	}
}

// Past the size of the sample, a class may have no row in it.
func TestASpoolMissesNoRareClassOrDistantMean(t *testing.T) {
	const rows = 600_000
	cells, y := make([]float64, 2*rows), make([]float64, rows)
	for i := range y {
		cells[i], cells[rows+i] = 1.7e9+float64(i%1000), float64(i%7)
	}
	y[500], y[300_900], y[599_980] = 1, 1, 1
	x, _ := design.ColumnMajor(rows, 2, cells)
	data := riata.Data{X: x, Y: y}
	spool := spoolOf(t, data)
	sameAsInMemory(t, spool, data, riata.Options{Family: riata.Binomial, LambdaCount: 3}, riata.Selection{Rule: riata.AIC})
	path, err := spool.FitPath(t.Context(), riata.Options{Family: riata.Huber, LambdaCount: 1})
	if err != nil || !strings.Contains(strings.Join(path.Notes, ""), "Delta is estimated from a sample of 200000 rows") {
		t.Errorf("got %+v, %v", path, err)
	}
}

func TestASpoolRefusesBadInputAndKeepsItsRows(t *testing.T) {
	good := drawClicks(3000, 4, 1)
	spool, with := spoolOf(t, good), func(change func(d *riata.Data)) riata.Data {
		d := good
		change(&d)
		return d
	}
	cells := make([]float64, 3000*4)
	cells[2500*4+1] = math.NaN()
	for want, batch := range map[string]riata.Data{
		"there are 5 columns":    drawClicks(10, 5, 1),
		"row 2500, column 1":     with(func(d *riata.Data) { d.X, _ = design.RowMajor(3000, 4, cells) }),
		"2 values for 3000 rows": with(func(d *riata.Data) { d.Y = d.Y[:2] }),
		"with every batch":       with(func(d *riata.Data) { d.Offset = d.Y }),
		"risk sets":              with(func(d *riata.Data) { d.Events = make([]bool, 3000) }),
		"no design matrix":       {},
	} {
		if err := spool.Add(t.Context(), batch, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	sameAsInMemory(t, spool, good, riata.Options{Family: riata.Binomial, LambdaCount: 3}, riata.Selection{Folds: 2})

	late := with(func(d *riata.Data) { d.Y = slices.Clone(d.Y); d.Y[2500] = 3 })
	_, err := spoolOf(t, good, late).FitPath(t.Context(), riata.Options{Family: riata.Binomial})
	if fault, ok := errors.AsType[*riata.DataError](err); !ok || fault.Row != 5500 {
		t.Errorf("got %v, want a fault in row 5500", err)
	}
	if _, err := spoolOf(t).Fit(t.Context(), riata.Options{}, riata.Selection{}); err == nil || !strings.Contains(err.Error(), "no rows") {
		t.Errorf("an empty spool gives %v", err)
	}
}

func TestASpoolsFitEndsWithItsContextAtAnyPass(t *testing.T) {
	spool := spoolOf(t, drawClicks(300, 5, 1))
	for last := 1; ; last++ {
		ctx, cancel := context.WithCancel(t.Context())
		passes := 0
		spool.OnPass = func(count int, _ float64) {
			if passes = count; count == last {
				cancel()
			}
		}
		_, err := spool.Fit(ctx, riata.Options{Family: riata.Binomial, LambdaCount: 3}, riata.Selection{Folds: 3})
		if cancel(); err == nil && passes <= last {
			return
		}
		if !errors.Is(err, context.Canceled) || passes != last {
			t.Fatalf("cancelled at pass %d, it made %d and gave %v", last, passes, err)
		}
	}
}

// Two columns differ by a tiny multiple of a third, on which the response depends. Their
// coefficients grow until their rounding hides that gradient, long before the optimum.
func TestASpoolCertifiesNoFitThatRoundingHasStopped(t *testing.T) {
	const rows, cols = 500, 4
	for _, family := range []riata.Family{riata.Gaussian, riata.Binomial, riata.Poisson} {
		options, plain := riata.Options{Family: family, Lambdas: []float64{0}}, drawClicks(rows, cols, 1)
		best, err := riata.FitPath(t.Context(), plain, options)
		if err != nil {
			t.Fatal(err)
		}
		for _, difference := range []float64{1e-4, 1e-5, 1e-7, 1e-8, 1e-9, 1e-10} {
			cells := make([]float64, rows*cols)
			for at := range cells {
				if cells[at] = plain.X.At(at/cols, at%cols); at%cols == 1 {
					cells[at] = cells[at-1] + difference*cells[at]
				}
			}
			x, _ := design.RowMajor(rows, cols, cells)
			path, err := spoolOf(t, riata.Data{X: x, Y: plain.Y}).FitPath(t.Context(), options)
			if err != nil {
				t.Fatal(err)
			}
			// The columns span what the plain ones do, but for their own rounding.
			s := path.Solutions[0]
			if excess := 1 - best.Solutions[0].Objective/s.Objective; excess > s.Gap+1e-15/difference || difference > 1e-6 && !s.Converged {
				t.Errorf("%s, at a difference of %g: the gap is %g, and the objective is %g too high", family, difference, s.Gap, excess)
			}
		}
	}
}

func TestASpoolAdaptsToAnExactFitIfItIsTheOnlyOne(t *testing.T) {
	const rows, cols = 60, 3
	for _, repeated := range []bool{false, true} {
		plain, cells, y := drawClicks(rows, cols, 1).X, make([]float64, rows*cols), make([]float64, rows)
		for at := range cells {
			if cells[at] = plain.At(at/cols, at%cols); repeated && at%cols == 2 {
				cells[at] = cells[at-1]
			}
			y[at/cols] += float64(1+at%cols) * cells[at]
		}
		x, _ := design.RowMajor(rows, cols, cells)
		data := riata.Data{X: x, Y: y}
		model := sameAsInMemory(t, spoolOf(t, data), data, riata.Options{Penalty: riata.Adaptive, Lambdas: []float64{0.1}}, riata.Selection{})
		if notes := strings.Join(model.Path.Notes, ""); strings.Contains(notes, "is ridge") != repeated {
			t.Errorf("with a repeated column %v, the notes are %q", repeated, notes)
		}
	}
}

func TestASpoolHasNoGapAtAConstantResponse(t *testing.T) {
	data := drawClicks(20, 3, 1)
	data.Y = slices.Repeat([]float64{1}, 20)
	spool := spoolOf(t, data)
	spool.OnPass = func(count int, gap float64) {
		if math.IsNaN(gap) {
			t.Errorf("pass %d has a gap of NaN", count)
		}
	}
	for _, family := range []riata.Family{riata.Gaussian, riata.Poisson, riata.Tweedie} {
		if path, err := spool.FitPath(t.Context(), riata.Options{Family: family, Relax: 0.5}); err != nil || path.Solutions[0].Gap != 0 {
			t.Errorf("%s gives %+v, %v", family, path, err)
		}
	}
}

func TestASpoolEstimatesNothingFromASampleWithNoWeight(t *testing.T) {
	const rows = 300_001 // the odd one is in no sample
	data := drawClicks(rows, 3, 1)
	data.Weights, data.Offset = make([]float64, rows), make([]float64, rows)
	data.Y[rows-1], data.Weights[rows-1] = 1, 1
	spool := spoolOf(t, data)
	for family, field := range map[riata.Family]string{riata.Huber: "Delta", riata.NegBin: "Theta"} {
		_, err := spool.FitPath(t.Context(), riata.Options{Family: family})
		if _, ok := errors.AsType[*riata.OptionError](err); !ok || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("%s gives %.200v", family, err)
		}
	}
	if _, err := spool.FitPath(t.Context(), riata.Options{Family: riata.NegBin, Theta: 2}); err != nil {
		t.Error(err)
	}
}

func TestASpoolRefusesACriterionForRidgeBeforeAnyRows(t *testing.T) {
	var spool riata.Spool
	for _, options := range []riata.Options{{Penalty: riata.Ridge}, {Penalty: riata.Bridge, Gamma: 1.5}, {Penalty: riata.ElasticNet, Alpha: new(0.0)}} {
		if err := spool.Check(options, riata.Selection{Rule: riata.BIC}); err == nil || !strings.Contains(err.Error(), "degrees of freedom") {
			t.Errorf("%s gives %v", options.Penalty, err)
		}
	}
	if err := spool.Check(riata.Options{Penalty: riata.ElasticNet}, riata.Selection{Rule: riata.BIC}); err != nil {
		t.Error(err)
	}
}
