package conformance

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// tester is what *testing.T and *rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

type storage string

const (
	byColumn storage = "columns"
	byRow    storage = "rows"
	sparse   storage = "sparse"
)

var storages = []storage{byColumn, byRow, sparse}

// A problem is data that a test can edit, and the options to fit it with.
type problem struct {
	riata.Data // X is built from x when it is needed
	riata.Options
	x       [][]float64 // row by row
	storage storage
	route   route
}

func (p problem) rows() int    { return len(p.x) }
func (p problem) columns() int { return len(p.x[0]) }

func (p problem) hasIntercept() bool { return !p.NoIntercept && p.Family != riata.Cox }
func (p problem) isGaussian() bool   { return p.Family == riata.Gaussian || p.Family == "" }
func (p problem) hasClasses() bool {
	return p.Family == riata.Binomial || p.Family == riata.Multinomial
}

func (p problem) isConvex() bool {
	return p.Penalty != riata.MCP && p.Penalty != riata.SCAD && (p.Penalty != riata.Bridge || p.Gamma >= 1)
}

// needsInitialFit reports whether the penalty is weighted by an initial estimate.
func (p problem) needsInitialFit() bool {
	return p.Penalty == riata.Adaptive || p.Penalty == riata.Garrote
}

func (p problem) outputs() int {
	if p.Family == riata.Multinomial {
		return int(slices.Max(p.Y)) + 1
	}
	return max(1, len(p.Responses))
}

// gaussianResponses returns the problem's own slices, whether it has one response or several.
func (p problem) gaussianResponses() [][]float64 {
	if p.Responses != nil {
		return p.Responses
	}
	return [][]float64{p.Y}
}

// withRows returns a copy that holds the given rows, which may repeat.
func (p problem) withRows(rows []int) problem {
	p.x, p.Responses = pick(p.x, rows), slices.Clone(p.Responses)
	for i := range p.x {
		p.x[i] = slices.Clone(p.x[i])
	}
	for k := range p.Responses {
		p.Responses[k] = pick(p.Responses[k], rows)
	}
	p.Y, p.Events, p.Weights, p.Offset = pick(p.Y, rows), pick(p.Events, rows), pick(p.Weights, rows), pick(p.Offset, rows)
	p.Start, p.Strata = pick(p.Start, rows), pick(p.Strata, rows)
	return p
}

// withColumns returns a copy that holds the given columns, which may repeat.
func (p problem) withColumns(columns []int) problem {
	p = p.clone()
	for i := range p.x {
		p.x[i] = pick(p.x[i], columns)
	}
	p.Groups, p.PenaltyFactors = pick(p.Groups, columns), pick(p.PenaltyFactors, columns)
	return p
}

// withColumn returns a copy with one more column, in a group of its own.
func (p problem) withColumn(value func(i int) float64) problem {
	last := p.columns()
	p = p.withColumns(append(upTo(last), 0))
	for i := range p.x {
		p.x[i][last] = value(i)
	}
	if p.Groups != nil {
		p.Groups[last] = slices.Max(p.Groups) + 1
	}
	return p
}

func (p problem) clone() problem { return p.withRows(upTo(p.rows())) }

func (p problem) at(lambdas ...float64) problem {
	p.Lambdas, p.LambdaCount, p.LambdaMinRatio = lambdas, 0, 0
	return p
}

// matrix stores x, and also returns the values that the matrix shares.
func (p problem) matrix() (x *design.Matrix, values []float64, err error) {
	if p.storage == byRow {
		values = slices.Concat(p.x...)
		x, err = design.RowMajor(p.rows(), p.columns(), values)
		return x, values, err
	}
	start, index := []int{0}, []int32{}
	for j := range p.columns() {
		for i, row := range p.x {
			if row[j] != 0 || p.storage != sparse {
				index, values = append(index, int32(i)), append(values, row[j])
			}
		}
		start = append(start, len(values))
	}
	if p.storage == sparse {
		x, err = design.CSC(p.rows(), p.columns(), start, index, values)
	} else {
		x, err = design.ColumnMajor(p.rows(), p.columns(), values)
	}
	return x, values, err
}

func (p problem) data(t tester) riata.Data {
	t.Helper()
	var err error
	p.X, _, err = p.matrix()
	must(t, err)
	if p.route == mapped && p.storage != sparse {
		p.X = (*design.Matrix)((*matrix.Matrix)(p.X).Mapped(nil))
	}
	return p.Data
}

func (p problem) tryPath(t tester) (*riata.Path, error) {
	t.Helper()
	if p.streams(riata.Selection{}) {
		model, err := p.trySpool(t, nil)
		return model.Path, err
	}
	return riata.FitPath(context.Background(), p.data(t), p.Options)
}

func (p problem) tryModel(t tester, selection riata.Selection) (*riata.Model, error) {
	t.Helper()
	if p.streams(selection) {
		return p.trySpool(t, &selection)
	}
	return riata.Fit(context.Background(), p.data(t), p.Options, selection)
}

func (p problem) path(t tester) *riata.Path {
	t.Helper()
	path, err := p.tryPath(t)
	must(t, err)
	return path
}

// solve returns a path that the reference has found optimal and truly reported.
func (p problem) solve(t tester) *riata.Path {
	t.Helper()
	path := p.path(t)
	r := newReference(t, p)
	r.checkReport(t, path)
	r.checkOptimal(t, path)
	return path
}

func (p problem) model(t tester, selection riata.Selection) *riata.Model {
	t.Helper()
	model, err := p.tryModel(t, selection)
	must(t, err)
	must(t, model.Validate())
	if !model.Converged() {
		t.Fatalf("the model did not converge; its path did: %v", model.Path.Converged())
	}
	return model
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// near fails unless got is within tolerance of want, so it fails on NaN.
func near(t tester, what string, got, want, tolerance float64) {
	t.Helper()
	if difference := math.Abs(got - want); difference > tolerance || math.IsNaN(difference) {
		t.Fatalf("%s is %.15g, want %.15g: off by %.2g, more than %.2g", what, got, want, difference, tolerance)
	}
}

func pick[T any](values []T, positions []int) []T {
	if values == nil {
		return nil
	}
	return tabulate(len(positions), func(i int) T { return values[positions[i]] })
}

func tabulate[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func upTo(n int) []int { return tabulate(n, func(i int) int { return i }) }

func lambdasOf(path *riata.Path) []float64 {
	return tabulate(len(path.Solutions), func(k int) float64 { return path.Solutions[k].Lambda })
}
