package logistic_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/solver/logistic"
)

type table struct {
	cols          int
	x, y, weights []float64
}

// draw makes classes that follow the first two columns, as closely as signal says.
func draw(seed uint64, rows, cols int, signal, bias float64, cell func(*rand.Rand) float64) *table {
	random, d := rand.New(rand.NewPCG(seed, 1)), &table{cols: cols}
	for i := range rows {
		for j := range cols {
			d.x = append(d.x, cell(random)*float64(j+1)+float64(j))
		}
		eta := bias + signal*(d.x[i*cols]-(d.x[i*cols+1]-1)/2)
		d.y = append(d.y, math.Floor(random.Float64()+1/(1+math.Exp(-eta))))
		d.weights = append(d.weights, float64(i%4)/2)
	}
	return d
}

func (d *table) matrix(t *testing.T, lo, hi int) *design.Matrix {
	x, err := design.RowMajor(hi-lo, d.cols, d.x[lo*d.cols:hi*d.cols])
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// search runs to the end over uneven parts, with everything in the form in which
// it travels. It calls visit after every step that has a best point.
func (d *table) search(t *testing.T, settings logistic.Settings, visit func(*logistic.Search)) *logistic.Search {
	t.Helper()
	s, cuts := &logistic.Search{Settings: settings}, []int{0, 0, 1, len(d.y) / 3, len(d.y)}
	for !s.Done {
		var total *logistic.Pass
		for k, hi := range cuts[1:] {
			lo := cuts[k]
			pass, err := logistic.Measure(t.Context(), nil, s.Trial, (*matrix.Matrix)(d.matrix(t, lo, hi)), d.y[lo:hi], d.weights[lo:hi])
			if err != nil {
				t.Fatal(err)
			}
			if pass, err = logistic.Unpack(pass.Pack()); total == nil {
				total = pass
			} else if err = errors.Join(err, total.Merge(pass)); err != nil {
				t.Fatal(err)
			}
		}
		err := s.Step(t.Context(), nil, total)
		text, errEncode := json.Marshal(s)
		if s = new(logistic.Search); errors.Join(err, errEncode, json.Unmarshal(text, s)) != nil {
			t.Fatal(err, errEncode)
		}
		if s.Best.B != nil {
			visit(s)
		}
	}
	return s
}

func (d *table) inMemory(t *testing.T, s logistic.Settings) *riata.Path {
	t.Helper()
	path, err := riata.FitPath(t.Context(), riata.Data{X: d.matrix(t, 0, len(d.y)), Y: d.y, Weights: d.weights},
		riata.Options{Family: riata.Binomial, Penalty: riata.ElasticNet, Alpha: &s.Alpha, Lambdas: []float64{s.Lambda},
			NoIntercept: !s.Intercept, NoStandardize: !s.Standardize, Tolerance: 1e-13})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// check holds every step to a falling objective and a gap that is a true bound,
// and the last to the optimum. It returns the solution and the steps refused.
func (d *table) check(t *testing.T, settings logistic.Settings) (solution []float64, refused int) {
	t.Helper()
	settings.Tolerance, settings.MaxPasses = 1e-9, 100
	optimum, previous := d.inMemory(t, settings).Solutions[0].Objective, math.Inf(1)
	s := d.search(t, settings, func(s *logistic.Search) {
		if excess := 1 - optimum/s.Objective; !(excess <= s.Gap+1e-13) || !(s.Objective <= previous*(1+1e-13)) {
			t.Errorf("%+v, pass %d: objective %v after %v is %v above the optimum, with a gap of %v", settings, s.Passes, s.Objective, previous, excess, s.Gap)
		}
		if s.Objective == previous && s.Gap > 1e-3 {
			refused++
		}
		previous = s.Objective
	})
	if !(s.Gap <= settings.Tolerance) || !(math.Abs(s.Objective/optimum-1) <= 1e-9) {
		t.Errorf("%+v: objective %v with gap %v after %d passes, want %v", settings, s.Objective, s.Gap, s.Passes, optimum)
	}
	intercept, coefficients := s.Coefficients()
	return append(coefficients, intercept), refused
}

func TestMatchesTheFitInMemory(t *testing.T) {
	d := draw(1, 600, 6, 1, -1.5, (*rand.Rand).NormFloat64)
	for i := range d.y {
		d.x[i*d.cols+5] = 0.3
	}
	for variant := range 4 {
		for _, alpha := range []float64{1, 0.5, 0} {
			for _, lambda := range []float64{5, 0.02, 1e-4} {
				settings := logistic.Settings{Lambda: lambda, Alpha: alpha, Intercept: variant < 2, Standardize: variant%2 == 0}
				got, _ := d.check(t, settings)
				path := d.inMemory(t, settings)
				// Where the penalty is smooth, a gap of 1e-9 holds coefficients to about its root.
				within := map[bool]float64{true: 1e-8, false: 1e-4}[alpha == 1]
				if want := append(path.Coefficients(0), path.Solutions[0].Intercept...); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= within }) {
					t.Errorf("%+v: got %v, want %v", settings, got, want)
				}
			}
		}
	}
}

// A rare class that a rare indicator predicts makes the first Newton step overshoot.
func TestOvershootIsRefused(t *testing.T) {
	rare := func(r *rand.Rand) float64 { return math.Floor(r.Float64() + 0.02) }
	settings := logistic.Settings{Lambda: 1e-5, Alpha: 1, Intercept: true, Standardize: true}
	if _, refused := draw(1, 2000, 4, 6, -6, rare).check(t, settings); refused == 0 {
		t.Error("no step was refused, so the safeguard went untested")
	}
}

func TestHeavyTails(t *testing.T) {
	cauchy := func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }
	for seed := range uint64(8) {
		draw(seed, 200, 4, 3, -12, cauchy).check(t, logistic.Settings{Lambda: 1e-4, Alpha: 1, Intercept: true, Standardize: seed%2 == 0})
	}
}

func TestSeparableClassesAndManyBlocks(t *testing.T) {
	settings := logistic.Settings{Lambda: 1e-5, Alpha: 1, Intercept: true, Standardize: true}
	draw(2, 100, 3, 1e6, 0, (*rand.Rand).NormFloat64).check(t, settings)
	settings.Lambda = 0.05
	draw(3, 6500, 260, 1, 0, (*rand.Rand).NormFloat64).check(t, settings)
}

func TestStopsShortHonestly(t *testing.T) {
	d := draw(4, 300, 4, 1, 0, (*rand.Rand).NormFloat64)
	settings := logistic.Settings{Lambda: 0.01, Alpha: 1, Intercept: true, Tolerance: 1e-300, MaxPasses: 2}
	if s := d.search(t, settings, func(*logistic.Search) {}); s.Passes != 2 || !(s.Gap >= 1e-3) {
		t.Errorf("the gap is %v after %d passes", s.Gap, s.Passes)
	}
	settings.MaxPasses = 100
	if s := d.search(t, settings, func(*logistic.Search) {}); s.Passes > 15 || !(s.Gap <= 1e-12) {
		t.Errorf("a tolerance beyond rounding ended with a gap of %v after %d passes", s.Gap, s.Passes)
	}
}

func TestBadRows(t *testing.T) {
	for want, spoil := range map[string]func(*table){
		"row 7, column 1: NaN":  func(d *table) { d.x[7*2+1] = math.NaN() },
		"row 3: the weight -1":  func(d *table) { d.weights[3] = -1 },
		"row 2: the class is 2": func(d *table) { d.y[2] = 2 },
		"needs two classes":     func(d *table) { clear(d.y) },
	} {
		d := draw(5, 20, 2, 1, 0, (*rand.Rand).NormFloat64)
		spoil(d)
		pass, err := logistic.Measure(t.Context(), nil, logistic.Point{}, (*matrix.Matrix)(d.matrix(t, 0, 20)), d.y, d.weights)
		if err == nil {
			err = new(logistic.Search).Step(t.Context(), nil, pass)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
