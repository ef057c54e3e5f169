package infer

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

// An oracle holds R's results, from testdata/classical.R.
type oracle struct {
	X     []float64
	Cases []struct {
		Name            string
		Data            riata.Data
		Options         riata.Options
		Estimate, SE, P []float64
	}
	Adjusted struct{ P, Holm, BH []float64 }
}

func readOracle() (o oracle) {
	must(0, json.Unmarshal(must(os.ReadFile("testdata/classical.json")), &o))
	return o
}

func TestClassicalEqualsR(t *testing.T) {
	o := readOracle()
	for _, c := range o.Cases {
		t.Run(c.Name, func(t *testing.T) {
			c.Data.X = must(design.ColumnMajor(len(c.Data.Y), len(o.X)/len(c.Data.Y), o.X))
			c.Options.Lambdas = []float64{0}
			r := must(Run(t.Context(), c.Data, c.Options, Options{Method: Debiased}))
			if i := r.Intercept; i != nil {
				r.Estimate, r.SE, r.P = slices.Insert(r.Estimate, 0, i.Estimate), slices.Insert(r.SE, 0, i.SE), slices.Insert(r.P, 0, i.P)
			}
			near(t, "estimate", r.Estimate, c.Estimate, 1e-6)
			near(t, "se", r.SE, c.SE, 1e-6)
			near(t, "p", r.P, c.P, 1e-5)
			if r.Method != Classical || !r.Converged {
				t.Errorf("the method is %s, and converged is %v", r.Method, r.Converged)
			}
		})
	}
}

func TestAdjustmentsEqualR(t *testing.T) {
	a := readOracle().Adjusted
	near(t, "holm", adjust(a.P, Holm), a.Holm, 1e-12)
	near(t, "bh", adjust(a.P, BenjaminiHochberg), a.BH, 1e-12)
}

func TestAnIntervalEndsWhereItsTestRejects(t *testing.T) {
	for _, f := range []riata.Family{riata.Gaussian, riata.Binomial} {
		data, model := plant(1, 60, 3, 1).data(f), riata.Options{Family: f}
		p := must(Run(t.Context(), data, model, Options{Method: Classical})).P[0]
		r := must(Run(t.Context(), data, model, Options{Method: Classical, Level: 1 - p}))
		if !(math.Abs(r.Lower[0]) < 1e-4*r.SE[0]) {
			t.Errorf("%s: at the level of its p-value, the interval starts at %v", f, r.Lower[0])
		}
	}
}

func TestTallDebiasedIsLeastSquaresEvenWithACopy(t *testing.T) {
	p := plant(2, 60, 6, 2)
	copy(p.column(5), p.column(0))
	data := p.data(riata.Gaussian)
	want := must(Run(t.Context(), riata.Data{X: must(design.ColumnMajor(60, 5, p.cells[:300])), Y: data.Y}, riata.Options{}, Options{Method: Classical}))
	for _, model := range []riata.Options{{}, {Penalty: riata.ElasticNet}, {Lambdas: []float64{0}}} {
		r := must(Run(t.Context(), data, model, Options{Method: Debiased}))
		near(t, "estimate", r.Estimate[:5], want.Estimate, 1e-8)
		near(t, "adjusted p", r.PAdjusted[:5], want.PAdjusted, 1e-7)
		if !math.IsNaN(r.SE[5]) || r.P[5] != 1 || !hasNote(r, "column 5 is a combination") {
			t.Errorf("the copy has se %v and p %v, with the notes %q", r.SE[5], r.P[5], r.Notes)
		}
	}
}

func TestRoundingInAnExactFitIsNoEvidence(t *testing.T) {
	for seed := range uint64(10) {
		p := plant(seed, 40, 6, 2)
		for _, m := range []Method{Classical, Debiased, Split} {
			if r := must(Run(t.Context(), riata.Data{X: p.matrix(), Y: p.eta}, riata.Options{}, Options{Method: m})); !slices.Equal(r.Selected, []int{0, 1}) {
				t.Errorf("seed %d: %s selects %v", seed, m, r.Selected)
			}
		}
	}
}

func hasNote(r *Result, part string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, part) })
}

func TestDoubtsAreNoted(t *testing.T) {
	p := plant(3, 80, 3, 1)
	classes, counts := p.data(riata.Binomial), p.data(riata.Poisson)
	if r := must(Run(t.Context(), counts, riata.Options{Family: riata.Poisson}, Options{Method: Classical})); r.Notes != nil {
		t.Errorf("sound counts have the notes %q", r.Notes)
	}
	for i, eta := range p.eta {
		classes.Y[i], counts.Y[i] = max(0, math.Copysign(1, eta)), 10*counts.Y[i]
	}
	for _, m := range []Method{Classical, Split} {
		if r := must(Run(t.Context(), classes, riata.Options{Family: riata.Binomial}, Options{Method: m})); !hasNote(r, "separate") || len(r.Selected) > 0 {
			t.Errorf("%s selects %v from separated classes, with the notes %q", m, r.Selected, r.Notes)
		}
		if r := must(Run(t.Context(), counts, riata.Options{Family: riata.Poisson}, Options{Method: m})); !hasNote(r, "varies much more") {
			t.Errorf("%s gives overdispersed counts the notes %q", m, r.Notes)
		}
	}
}
