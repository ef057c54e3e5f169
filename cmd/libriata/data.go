package main

import (
	"encoding/json"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// reals are numbers in the precision that they were lent in.
type reals struct {
	double []float64
	single []float32
}

func (r *reals) UnmarshalJSON(text []byte) error { return json.Unmarshal(text, &r.double) }

func (r reals) widened() []float64 {
	if r.single == nil {
		return r.double
	}
	double, _ := converted[float64](r.single) // which is always exact
	return double
}

// A matrixInput is a design matrix. Start and Index are for the sparse layouts.
type matrixInput struct {
	Layout  string  `json:"layout"`
	Rows    int     `json:"rows"`
	Columns int     `json:"columns"`
	Values  reals   `json:"values"`
	Start   []int   `json:"start"`
	Index   []int32 `json:"index"`
	// Mapped says that dense values lie in a file, which may be larger than memory.
	Mapped bool `json:"mapped"`
}

// matrix checks the shape and the indices. It copies only what design does.
func (m matrixInput) matrix() (*design.Matrix, error) {
	x, err := m.wrapped()
	if err == nil && m.Mapped && !x.IsSparse() {
		x = (*design.Matrix)((*matrix.Matrix)(x).Mapped(nil))
	}
	return x, err
}

func (m matrixInput) wrapped() (*design.Matrix, error) {
	dense, single := m.Start == nil && m.Index == nil, m.Values.single != nil
	switch {
	case m.Layout == "row-major" && dense && single:
		return design.RowMajor32(m.Rows, m.Columns, m.Values.single)
	case m.Layout == "row-major" && dense:
		return design.RowMajor(m.Rows, m.Columns, m.Values.double)
	case m.Layout == "column-major" && dense && single:
		return design.ColumnMajor32(m.Rows, m.Columns, m.Values.single)
	case m.Layout == "column-major" && dense:
		return design.ColumnMajor(m.Rows, m.Columns, m.Values.double)
	case m.Layout == "csr":
		return design.CSR(m.Rows, m.Columns, m.Start, m.Index, m.Values.widened())
	case m.Layout == "csc":
		return design.CSC(m.Rows, m.Columns, m.Start, m.Index, m.Values.widened())
	}
	return nil, badRequest("a matrix is row-major or column-major, or csr or csc with start and index; this one's layout is %q", m.Layout)
}

// A dataInput is a [riata.Data].
type dataInput struct {
	X matrixInput `json:"x"`
	Y []float64   `json:"y"`
	// Responses holds several responses, one after another.
	Responses []float64   `json:"responses"`
	Events    []bool      `json:"events"`
	Weights   []float64   `json:"weights"`
	Offset    []float64   `json:"offset"`
	Start     []float64   `json:"start"`
	Strata    strataInput `json:"strata"`
	Trials    []float64   `json:"trials"`
	// Exposure takes the place of Offset, which is then its log.
	Exposure []float64 `json:"exposure"`

	ClassWeights   []float64 `json:"class_weights"`
	BalanceClasses bool      `json:"balance_classes"`
	// ClassTotals balance the classes by their weights in all partitions, of which these rows are one.
	ClassTotals []float64 `json:"class_totals"`
}

func (d dataInput) data() (riata.Data, error) {
	x, err := d.X.matrix()
	if err != nil {
		return riata.Data{}, err
	}
	return d.on(x)
}

// on returns the data with x for its matrix.
func (d dataInput) on(x *design.Matrix) (riata.Data, error) {
	rows, _ := x.Dims()
	data, err := d.withoutMatrix(rows)
	data.X = x
	return data, err
}

func (d dataInput) withoutMatrix(rows int) (riata.Data, error) {
	strata, err := d.Strata.byRow()
	data := riata.Data{Y: d.Y, Responses: slices.Collect(slices.Chunk(d.Responses, max(1, rows))),
		Events: d.Events, Start: d.Start, Strata: strata, Weights: d.Weights, Offset: d.Offset, Trials: d.Trials}
	if err == nil && d.Exposure != nil {
		data.Offset, err = family.LogExposure(d.Exposure, rows)
	}
	switch {
	case err != nil:
		return data, err
	case d.Exposure != nil && d.Offset != nil:
		return data, errOffsetAndExposure()
	case d.ClassTotals != nil:
		return balanceByTotals(data, d.ClassTotals)
	case d.BalanceClasses:
		return data.BalanceClasses()
	case d.ClassWeights != nil:
		return data.WeighClasses(d.ClassWeights)
	}
	return data, nil
}

// balanceByTotals finds the weights of the classes from data that have one row for each.
func balanceByTotals(data riata.Data, totals []float64) (riata.Data, error) {
	classes, _ := converted[float64](vector.Indices(len(totals))) // which is always exact
	balanced, err := riata.Data{Y: classes, Weights: totals}.BalanceClasses()
	if err != nil {
		return data, err
	}
	for _, k := range vector.Support(totals) {
		balanced.Weights[k] /= totals[k]
	}
	return data.WeighClasses(balanced.Weights)
}

func errOffsetAndExposure() error {
	return message.BadOption(setting.Exposure, "its log is the offset, so give either that or %s", setting.Offset)
}

// A solutionInput is a solution in full. Coef runs column by column, with a value
// for each intercept in every column.
type solutionInput struct {
	Coef      []float64 `json:"coef"`
	Intercept []float64 `json:"intercept"`
}

func (in solutionInput) solution() (riata.Solution, error) {
	s, column := riata.Solution{Intercept: in.Intercept}, 0
	if len(in.Intercept) == 0 || len(in.Coef)%len(in.Intercept) != 0 {
		return s, badRequest("%d coefficients do not go with %d intercepts", len(in.Coef), len(in.Intercept))
	}
	for values := range slices.Chunk(in.Coef, len(in.Intercept)) {
		if slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			s.Index, s.Value = append(s.Index, column), append(s.Value, values...)
		}
		column++
	}
	return s, nil
}
