package riata_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

// A tallTable holds rows that can be cut into batches.
type tallTable struct {
	cols            int
	x               []float64 // row by row
	responses       [][]float64
	weights, offset []float64
	labels          []int
}

func newTallTable(rows, cols int, noise float64) *tallTable {
	random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	table := &tallTable{cols: cols, responses: [][]float64{make([]float64, rows)}}
	for i := range rows {
		common := random.NormFloat64()
		for j := range cols {
			x := (random.NormFloat64()+common)*float64(j+1) + float64(j) + float64(i)/float64(rows)
			table.x = append(table.x, x)
			table.responses[0][i] += x * float64(j%3-1) / float64(j+1)
		}
		table.responses[0][i] += 3 + noise*random.NormFloat64()
	}
	return table
}

func rowRange[T any](values []T, lo, hi int) []T {
	if values == nil {
		return nil
	}
	return values[lo:hi]
}

func (table *tallTable) rows() int { return len(table.responses[0]) }

func (table *tallTable) batch(lo, hi int) riata.Data {
	x, err := design.RowMajor(hi-lo, table.cols, table.x[lo*table.cols:hi*table.cols])
	if err != nil {
		panic(err)
	}
	data := riata.Data{X: x, Weights: rowRange(table.weights, lo, hi), Offset: rowRange(table.offset, lo, hi)}
	for _, y := range table.responses {
		data.Responses = append(data.Responses, y[lo:hi])
	}
	return data
}

// addTo adds rows lo to hi in batches of 0, 1, 4, 13, 40... rows.
func (table *tallTable) addTo(t *testing.T, s *riata.Summary, lo, hi int) *riata.Summary {
	t.Helper()
	for size := 0; lo < hi; lo, size = lo+size, 3*size+1 {
		end := min(hi, lo+size)
		if err := s.Add(t.Context(), table.batch(lo, end), rowRange(table.labels, lo, end)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// checkSummaryFit compares the summary's fit with that of the table in memory.
func checkSummaryFit(t *testing.T, s *riata.Summary, table *tallTable, options riata.Options, selection riata.Selection, within float64) {
	t.Helper()
	got, err := s.Fit(t.Context(), options, selection)
	if err != nil {
		t.Fatal(err)
	}
	selection.FoldOf = table.labels
	want, err := riata.Fit(t.Context(), table.batch(0, table.rows()), options, selection)
	if err != nil {
		t.Fatal(err)
	}
	if !got.Converged() || got.Selected != want.Selected || got.Path.Observations != want.Path.Observations || !slices.Equal(got.Path.Notes, want.Path.Notes) {
		t.Fatalf("converged %v, selected %d of %v rows, notes %q; want %d of %v, %q", got.Converged(),
			got.Selected, got.Path.Observations, got.Path.Notes, want.Selected, want.Path.Observations, want.Path.Notes)
	}
	numbers := func(m *riata.Model) []float64 {
		list := slices.Clone(m.Criterion)
		for k, solution := range m.Path.Solutions {
			list = slices.Concat(list, m.Path.Coefficients(k), solution.Intercept, []float64{solution.Lambda, solution.Objective})
		}
		if m.CV != nil {
			list = slices.Concat(list, m.CV.Mean, m.CV.SE)
		}
		return list
	}
	if !slices.EqualFunc(numbers(got), numbers(want), func(a, b float64) bool { return math.Abs(a-b) <= within*max(1, math.Abs(b)) }) {
		t.Errorf("the fits differ:\n%+v\n%+v", got.Solution(), want.Solution())
	}
}

func TestSummaryMatchesRows(t *testing.T) {
	weigh := func(table *tallTable) {
		for i := range table.rows() {
			table.weights = append(table.weights, float64(i/5%3)) // the first batches weigh nothing
			table.offset = append(table.offset, math.Sin(float64(i)))
		}
	}
	label := func(table *tallTable) {
		for i := range table.rows() {
			table.labels = append(table.labels, 7-i/90*5)
		}
	}
	for name, c := range map[string]struct {
		rows      int
		change    func(*tallTable)
		options   riata.Options
		selection riata.Selection
	}{
		"default":             {rows: 400},
		"seed and folds":      {rows: 400, options: riata.Options{Seed: 9}, selection: riata.Selection{Folds: 4, Rule: riata.OneStandardError}},
		"weights and offset":  {rows: 400, change: weigh},
		"labels":              {rows: 400, change: label},
		"fewer rows than ten": {rows: 9, options: riata.Options{Penalty: riata.ElasticNet}},
		"no intercept":        {rows: 400, options: riata.Options{NoIntercept: true, NoStandardize: true, Lower: []float64{0}}},
		"tuning":              {rows: 400, options: riata.Options{Penalty: riata.ElasticNet}, selection: riata.Selection{Alphas: []float64{0.2, 0.9}, Relaxes: []float64{0, 1}}},
		"ridge by bic":        {rows: 400, options: riata.Options{Penalty: riata.Ridge}, selection: riata.Selection{Rule: riata.BIC}},
		"garrote":             {rows: 400, options: riata.Options{Penalty: riata.Garrote}},
		"least squares":       {rows: 400, options: riata.Options{Lambdas: []float64{0}}},
		"bound":               {rows: 400, options: riata.Options{Bound: new(2.0)}},
		"two responses": {rows: 400, change: func(table *tallTable) {
			table.responses = append(table.responses, slices.Sorted(slices.Values(table.responses[0])))
		}},
		"constant column": {rows: 400, change: func(table *tallTable) {
			for i := range table.rows() {
				table.x[i*table.cols] = 0.1
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			table := newTallTable(c.rows, 6, 2)
			if c.change != nil {
				c.change(table)
			}
			c.options.Tolerance = 1e-10
			s := table.addTo(t, &riata.Summary{Folds: c.selection.Folds, Seed: c.options.Seed}, 0, c.rows)
			checkSummaryFit(t, s, table, c.options, c.selection, 1e-9)
		})
	}
}

func TestSummaryKeepsSlopesUnderAShift(t *testing.T) {
	table, options := newTallTable(2000, 5, 1), riata.Options{Lambdas: []float64{0.01}}
	want, err := riata.FitPath(t.Context(), table.batch(0, 2000), options)
	if err != nil {
		t.Fatal(err)
	}
	for i := range table.x {
		table.x[i] += 1e8
	}
	got, err := table.addTo(t, new(riata.Summary), 0, 2000).FitPath(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	// The shift itself rounds each cell by up to 7e-9.
	if !slices.EqualFunc(got.Coefficients(0), want.Coefficients(0), func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
		t.Errorf("slopes %v, want %v", got.Coefficients(0), want.Coefficients(0))
	}
}

func TestSummariesTravelAndMerge(t *testing.T) {
	table := newTallTable(300, 5, 1)
	for i := range 300 {
		table.labels, table.weights = append(table.labels, i/100), append(table.weights, 0.5+float64(i%2))
	}
	var merged riata.Summary
	for _, rows := range [][2]int{{170, 300}, {0, 0}, {0, 1}, {1, 170}} {
		encoded, err := table.addTo(t, new(riata.Summary), rows[0], rows[1]).MarshalBinary()
		var decoded riata.Summary
		if err := errors.Join(err, decoded.UnmarshalBinary(encoded), merged.Merge(&decoded)); err != nil {
			t.Fatal(err)
		}
		for at := range encoded {
			changed := slices.Clone(encoded)
			changed[at] ^= 1
			if decoded.UnmarshalBinary(changed) == nil || decoded.UnmarshalBinary(encoded[:at]) == nil {
				t.Fatalf("damage at byte %d of %d went unnoticed", at, len(encoded))
			}
		}
	}
	checkSummaryFit(t, &merged, table, riata.Options{Tolerance: 1e-10}, riata.Selection{}, 1e-9)
}

func TestSummarySurvivesABadBatch(t *testing.T) {
	table := newTallTable(200, 4, 1)
	s := table.addTo(t, new(riata.Summary), 0, 95)
	bad := newTallTable(7, 4, 1)
	bad.x[3*4+2] = math.NaN()
	if fault, ok := errors.AsType[*riata.DataError](s.Add(t.Context(), bad.batch(0, 7), nil)); !ok || fault.Row != 3 || fault.Column != 2 {
		t.Errorf("got %v, want an error at row 3, column 2", fault)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Add(cancelled, table.batch(0, 13), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	checkSummaryFit(t, table.addTo(t, s, 95, 200), table, riata.Options{Tolerance: 1e-10}, riata.Selection{}, 1e-9)
}

func TestSummaryRefusals(t *testing.T) {
	table := newTallTable(30, 3, 1)
	fit := func(s *riata.Summary, options riata.Options, selection riata.Selection) error {
		_, err := s.Fit(t.Context(), options, selection)
		return err
	}
	add := func(s *riata.Summary, rows, cols int, foldOf []int) error {
		return s.Add(t.Context(), newTallTable(rows, cols, 1).batch(0, rows), foldOf)
	}
	empty, full := new(riata.Summary), table.addTo(t, new(riata.Summary), 0, 30)
	huge := &tallTable{cols: 1, x: []float64{1e200}, responses: [][]float64{{1}}}
	for want, err := range map[string]error{
		"Family: binomial needs the rows": fit(empty, riata.Options{Family: riata.Binomial}, riata.Selection{}),
		"Measure: mae needs the rows":     fit(empty, riata.Options{}, riata.Selection{Measure: riata.MAE}),
		"LeaveOneOut: it needs the rows":  fit(empty, riata.Options{}, riata.Selection{LeaveOneOut: true}),
		"Solver: lars needs the rows":     fit(empty, riata.Options{Solver: "lars"}, riata.Selection{}),
		"no rows":                         fit(empty, riata.Options{}, riata.Selection{}),
		"made for 10 folds, not 5":        fit(full, riata.Options{}, riata.Selection{Folds: 5}),
		"along with each batch":           fit(full, riata.Options{}, riata.Selection{FoldOf: make([]int, 30)}),
		"at least 2 folds":                fit(table.addTo(t, &riata.Summary{Folds: 1}, 0, 30), riata.Options{}, riata.Selection{}),
		"40 folds need":                   fit(table.addTo(t, &riata.Summary{Folds: 40}, 0, 30), riata.Options{}, riata.Selection{}),
		"at most 5000":                    add(empty, 1, 5001, nil),
		"the limit is 2 GiB":              add(&riata.Summary{Folds: 20}, 20, 4000, nil),
		"rows before had 3":               add(full, 5, 4, nil),
		"2 labels for 5 rows":             add(full, 5, 3, []int{0, 1}),
		"rescale the column":              empty.Add(t.Context(), huge.batch(0, 1), nil),
		"no design matrix":                empty.Add(t.Context(), riata.Data{}, nil),
		"there are 2 columns":             full.Merge(newTallTable(5, 2, 1).addTo(t, new(riata.Summary), 0, 5)),
		"into itself":                     full.Merge(full),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSummaryExplainsAnExactFit(t *testing.T) {
	s := newTallTable(500, 5, 0).addTo(t, new(riata.Summary), 0, 500)
	path, err := s.FitPath(t.Context(), riata.Options{Lambdas: []float64{0.1, 0}})
	if err != nil {
		t.Fatal(err)
	}
	if !path.Solutions[0].Converged || path.Solutions[1].Converged || !strings.Contains(strings.Join(path.Notes, ""), "from lambda 0 down") {
		t.Errorf("solutions %+v, notes %q", path.Solutions, path.Notes)
	}
	if slope := path.Coefficients(1)[2]; !(math.Abs(slope-1.0/3) <= 1e-9) {
		t.Errorf("the slope is %v, want 1/3", slope)
	}
}

func ExampleSummary() {
	ctx := context.Background()
	var summary riata.Summary
	for day := range 100 { // each batch could come from a file or a database
		hours, y := []float64{9, 12, 15}, make([]float64, 3)
		for i, hour := range hours {
			y[i] = 2*hour + float64(day%2)
		}
		x, _ := design.RowMajor(3, 1, hours)
		if err := summary.Add(ctx, riata.Data{X: x, Y: y}, nil); err != nil {
			panic(err)
		}
	}
	model, err := summary.Fit(ctx, riata.Options{}, riata.Selection{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%v rows, slope %.2f\n", model.Path.Observations, model.Solution().Value[0])
	// Output: 300 rows, slope 2.00
}
