package conformance

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

func checkDataError(t *testing.T, p problem, field string, row, column int) {
	t.Helper()
	_, pathErr := p.tryPath(t)
	_, fitErr := p.tryModel(t, riata.Selection{})
	for _, err := range []error{pathErr, fitErr} {
		var refusal *riata.DataError
		if !errors.As(err, &refusal) || refusal.Field != field || refusal.Row != row || (field == "X" && refusal.Column != column) {
			t.Fatalf("got %v, want an error in %s at row %d, column %d", err, field, row, column)
		}
	}
}

func TestValuesThatAreNotFiniteAreLocated(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		ones := slices.Repeat([]float64{1}, p.rows())
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			q := p.clone()
			q.x[11][4] = bad
			checkDataError(t, q, "X", 11, 4)

			q = p.clone()
			q.gaussianResponses()[0][7] = bad
			checkDataError(t, q, map[bool]string{false: "Y", true: "Responses"}[p.Y == nil], 7, -1)

			q = p
			q.Weights = slices.Replace(slices.Clone(ones), 9, 10, bad)
			checkDataError(t, q, "Weights", 9, -1)

			if p.outputs() == 1 {
				q.Weights, q.Offset = nil, q.Weights
				checkDataError(t, q, "Offset", 9, -1)
			}
		}
	}, isLasso)
}

func TestBadDataAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		family family
		spoil  func(p *problem)
		field  string
		row    int
	}{
		"negative weight":    {gaussian, func(p *problem) { p.Weights = slices.Insert(slices.Repeat([]float64{1}, 79), 5, -1) }, "Weights", 5},
		"no weight":          {gaussian, func(p *problem) { p.Weights = make([]float64, 80) }, "Weights", -1},
		"short weights":      {gaussian, func(p *problem) { p.Weights = []float64{1} }, "Weights", -1},
		"short offset":       {poisson, func(p *problem) { p.Offset = []float64{1} }, "Offset", -1},
		"short response":     {gaussian, func(p *problem) { p.Y = p.Y[1:] }, "Y", -1},
		"no response":        {gaussian, func(p *problem) { p.Y = nil }, "Y", -1},
		"ragged responses":   {responses, func(p *problem) { p.Responses[1] = p.Responses[1][1:] }, "Responses", -1},
		"third label":        {binomial, func(p *problem) { p.Y[8] = 2 }, "Y", 8},
		"amount of 0":        {gammaFamily, func(p *problem) { p.Y[8] = 0 }, "Y", 8},
		"negative total":     {tweedie, func(p *problem) { p.Y[8] = -1 }, "Y", 8},
		"too many successes": {binomial, func(p *problem) { p.Trials, p.Y[8] = slices.Repeat([]float64{2}, p.rows()), 3 }, "Y", 8},
		"half a trial":       {binomial, func(p *problem) { p.Trials = slices.Repeat([]float64{2.5}, p.rows()) }, "Trials", 0},
		"short trials":       {binomial, func(p *problem) { p.Trials = []float64{2} }, "Trials", -1},
		"trials of a count":  {poisson, func(p *problem) { p.Trials = p.Y }, "Trials", -1},
		"negative count":     {poisson, func(p *problem) { p.Y[8] = -1 }, "Y", 8},
		"fractional class":   {multinomial, func(p *problem) { p.Y[8] = 0.5 }, "Y", 8},
		"negative class":     {multinomial, func(p *problem) { p.Y[8] = -1 }, "Y", 8},
		"short events":       {efron, func(p *problem) { p.Events = p.Events[1:] }, "Events", -1},
	} {
		t.Run(name, func(t *testing.T) {
			p := generate(c.family, lasso, tall, 0)
			c.spoil(&p)
			checkDataError(t, p, c.field, c.row, -1)
		})
	}
	if _, err := riata.FitPath(t.Context(), riata.Data{Y: []float64{1, 2}}, riata.Options{}); !isRefusal(err) {
		t.Errorf("with no X, got %v", err)
	}
}

func TestHugeValuesAreFittedOrRefused(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		for _, factor := range []float64{1e200, 1e-200} { // their squares leave the range of float64
			scaled := p.clone()
			for _, row := range scaled.x {
				row[0] *= factor
			}
			if got, err := scaled.tryPath(t); !isRefusal(err) {
				must(t, err)
				sameFit(t, got, want, change{coefficient: func(j int) float64 { return valueFor([]float64{1 / factor, 1}, j, 0) }})
			}
		}
	}, isLasso)
}

func TestMoreCellsThanFitIn32Bits(t *testing.T) {
	t.Parallel()
	const size = 70_000
	places := tabulate(size, func(i int) int32 { return int32(i) })
	x, err := design.Triplets(size, size, places, places, slices.Repeat([]float64{1}, size))
	must(t, err)
	y := make([]float64, size)
	y[size-1] = 1
	path, err := riata.FitPath(t.Context(), riata.Data{X: x, Y: y}, riata.Options{NoIntercept: true, NoStandardize: true, Lambdas: []float64{0.25 / size}})
	must(t, err)
	if s := path.Solutions[0]; !slices.Equal(s.Index, []int{size - 1}) || !(math.Abs(s.Value[0]-0.75) <= 1e-12) {
		t.Fatalf("columns %v have coefficients %v, want 0.75 for the last", s.Index, s.Value)
	}
	if _, err := design.Triplets(math.MaxInt, 1, nil, nil, nil); err == nil {
		t.Error("a row count beyond 32 bits is accepted")
	}
}

func checkOptionError(t *testing.T, err error, option string, settings any) {
	t.Helper()
	var refusal *riata.OptionError
	if !errors.As(err, &refusal) || refusal.Option != option || refusal.Reason == "" {
		t.Errorf("%+v: got %v, want an error in %s", settings, err, option)
	}
}

func TestBadOptionsAreRefusedByName(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	groups := []int{0, 0, 1, 1, 2, 2}
	p := generate(gaussian, lasso, tall, 0)
	for option, cases := range map[string][]riata.Options{
		"Family":  {{Family: "cauchy"}},
		"Penalty": {{Penalty: "lass"}},
		"Solver":  {{Solver: "simplex"}},
		"Scaling": {{Scaling: "sum"}},
		"Ties":    {{Ties: "exact"}, {Ties: riata.Breslow}},
		"Alpha": {
			{Penalty: riata.ElasticNet, Alpha: new(1.5)}, {Penalty: riata.ElasticNet, Alpha: new(-0.1)},
			{Penalty: riata.ElasticNet, Alpha: &nan}, {Penalty: riata.Lasso, Alpha: new(0.5)}, {Penalty: riata.Ridge, Alpha: new(0.5)},
		},
		"Gamma": {
			{Penalty: riata.Bridge}, {Penalty: riata.Bridge, Gamma: -1}, {Penalty: riata.Bridge, Gamma: inf},
			{Penalty: riata.MCP, Gamma: 1}, {Penalty: riata.MCP, Gamma: nan}, {Penalty: riata.SCAD, Gamma: 2}, {Gamma: 3},
		},
		"Groups":         {{Penalty: riata.Group}, {Penalty: riata.SparseGroup, Groups: groups[1:]}, {Groups: groups}},
		"Orthonormalize": {{Orthonormalize: true}},
		"GroupClasses":   {{GroupClasses: true}},
		"Relax":          {{Relax: 1.5}, {Relax: -1}, {Relax: nan}},
		"PenaltyFactors": {
			{PenaltyFactors: []float64{1, 1}}, {PenaltyFactors: []float64{1, 1, 1, 1, 1, -1}}, {PenaltyFactors: []float64{1, 1, 1, 1, 1, nan}},
			{Penalty: riata.Group, Groups: groups, PenaltyFactors: []float64{1, 2, 1, 1, 1, 1}},
		},
		"Lower":          {{Lower: []float64{1}}, {Lower: []float64{0, 0}}, {Lower: []float64{nan}}},
		"Upper":          {{Upper: []float64{-1}}, {Upper: []float64{0, 0}}, {Upper: []float64{nan}}},
		"Lambdas":        {{Lambdas: []float64{1, -1}}, {Lambdas: []float64{nan}}, {Lambdas: []float64{inf}}},
		"LambdaCount":    {{LambdaCount: -1}},
		"LambdaMinRatio": {{LambdaMinRatio: 2}, {LambdaMinRatio: -0.1}, {LambdaMinRatio: nan}},
		"Bound": {
			{Bound: new(-1.0)}, {Bound: &nan}, {Bound: new(1.0), Lambdas: []float64{1}},
			{Bound: new(1.0), Penalty: riata.MCP}, {Bound: new(1.0), Penalty: riata.Bridge, Gamma: 0.5},
		},
		"MaxFeatures":   {{MaxFeatures: -1}},
		"Tolerance":     {{Tolerance: -1}, {Tolerance: nan}},
		"MaxIterations": {{MaxIterations: -1}},
		"TimeLimit":     {{TimeLimit: -1}},
		"Threads":       {{Threads: -1}},
		"WarmStart": {
			{WarmStart: &riata.Solution{Intercept: []float64{0}, Index: []int{6}, Value: []float64{1}}},
			{WarmStart: &riata.Solution{Intercept: []float64{0}, Index: []int{1, 2}, Value: []float64{1}}},
			{WarmStart: &riata.Solution{Intercept: []float64{0}, Index: []int{1}, Value: []float64{nan}}},
		},
	} {
		for _, p.Options = range cases {
			_, err := p.tryPath(t)
			checkOptionError(t, err, option, p.Options)
		}
	}
}

func TestBadSelectionsAreRefusedByName(t *testing.T) {
	p := generate(gaussian, lasso, tall, 0)
	for option, cases := range map[string][]riata.Selection{
		"Rule":        {{Rule: "best"}},
		"Measure":     {{Measure: "f1"}, {Measure: riata.AUC}, {Measure: riata.Concordance}, {Measure: riata.RSquared}},
		"Folds":       {{Folds: 1}, {Folds: -2}, {Folds: 81}},
		"FoldOf":      {{FoldOf: []int{0, 1}}, {FoldOf: make([]int, 80)}},
		"LeaveOneOut": {{LeaveOneOut: true}},
	} {
		for _, selection := range cases {
			_, err := p.tryModel(t, selection)
			checkOptionError(t, err, option, selection)
		}
	}
}
