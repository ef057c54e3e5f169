package complete

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Model is a completed matrix. Cell (i, j) is
//
//	Mean + Rows.Offsets[i] + Columns.Offsets[j]
//	    + sum over k of SingularValues[k] Rows.Factors[i][k] Columns.Factors[j][k]
//
// It can be saved with encoding/json; call Validate after reading one back.
type Model struct {
	Lambda float64 `json:"lambda"`
	// LambdaMax is the least lambda at which the rank is 0.
	LambdaMax float64 `json:"lambda_max"`
	// OffsetPenalty is 0 if there are no offsets.
	OffsetPenalty float64 `json:"offset_penalty"`
	Solver        Solver  `json:"solver"`

	Objective float64 `json:"objective"`
	// Gap bounds (Objective - optimum)/Objective. The bound uses a random start,
	// and each time it is computed has a chance below 1e-9 of being false.
	Gap       float64 `json:"gap"`
	Tolerance float64 `json:"tolerance"`
	// Converged says that Gap is within the tolerance.
	Converged bool `json:"converged"`
	// RankCapped says that Options.MaxRank kept the fit from converging.
	RankCapped bool `json:"rank_capped"`
	Iterations int  `json:"iterations"`

	// Cells counts the distinct observed cells, and Duplicates the further
	// values that were averaged into them.
	Cells        int     `json:"cells"`
	Duplicates   int     `json:"duplicates"`
	TrainingRMSE float64 `json:"training_rmse"`
	// Validation lists the lambdas tried on held-out cells, if there was a choice.
	Validation []Trial `json:"validation,omitempty"`
	// Notes tell the user of anything unusual, such as repeated cells.
	Notes []string `json:"notes,omitempty"`

	Mean float64 `json:"mean"`
	// SingularValues decrease. Their number is the rank.
	SingularValues []float64 `json:"singular_values"`
	Rows           Side      `json:"rows"`
	Columns        Side      `json:"columns"`
	// Observed lists each row's observed columns in increasing order.
	Observed [][]int32 `json:"observed"`
}

// A Side is what a Model knows of its rows, or of its columns.
type Side struct {
	IDs     []string  `json:"ids,omitempty"`
	Offsets []float64 `json:"offsets"`
	// Factors[i][k] is entry i of singular vector k.
	Factors [][]float64 `json:"factors"`
}

// Len is the number of rows or columns.
func (s Side) Len() int { return len(s.Offsets) }

func (s Side) has(i int) bool { return i >= 0 && i < s.Len() }

// Predict returns the fitted value of a cell. An index out of range, such as
// -1, stands for a row or column that was never seen: its offset and factors
// are 0.
func (m *Model) Predict(row, column int) float64 {
	value := m.Mean
	if m.Rows.has(row) {
		value += m.Rows.Offsets[row]
	}
	if m.Columns.has(column) {
		value += m.Columns.Offsets[column]
	}
	if m.Rows.has(row) && m.Columns.has(column) {
		u, v := m.Rows.Factors[row], m.Columns.Factors[column]
		for k, sigma := range m.SingularValues {
			value += sigma * u[k] * v[k]
		}
	}
	return value
}

// Top returns up to n unobserved cells of a row, highest prediction first and
// ties in column order. A row out of range is treated as in Predict.
func (m *Model) Top(row, n int) []Cell {
	var observed []int32
	if m.Rows.has(row) {
		observed = m.Observed[row]
	}
	var top []Cell
	floor := math.Inf(-1)
	trim := func() {
		slices.SortStableFunc(top, func(a, b Cell) int { return cmp.Compare(b.Value, a.Value) })
		top = top[:min(n, len(top))]
	}
	if n <= 0 {
		return nil
	}
	for j := range m.Columns.Len() {
		if len(observed) > 0 && int(observed[0]) == j {
			observed = observed[1:]
		} else if value := m.Predict(row, j); value > floor {
			if top = append(top, Cell{row, j, value}); len(top)/2 >= n {
				trim()
				floor = top[n-1].Value
			}
		}
	}
	trim()
	return top
}

// Validate reports whether the parts of the model fit together, so that its
// methods are safe to call.
func (m *Model) Validate() error {
	if m == nil {
		return errors.New("the model is nil")
	}
	if !vector.Finite(m.Mean) || !vector.Finite(m.SingularValues...) {
		return errors.New("the mean or a singular value is not finite")
	}
	if err := cmp.Or(m.Rows.check("row", len(m.SingularValues)), m.Columns.check("column", len(m.SingularValues))); err != nil {
		return err
	}
	if len(m.Observed) != m.Rows.Len() {
		return fmt.Errorf("observed cells are listed for %d of %d rows", len(m.Observed), m.Rows.Len())
	}
	for i, columns := range m.Observed {
		for k, j := range columns {
			if !m.Columns.has(int(j)) || k > 0 && j <= columns[k-1] {
				return fmt.Errorf("the observed columns of row %d are out of range or order", i)
			}
		}
	}
	return nil
}

func (s Side) check(kind string, rank int) error {
	if s.Len() == 0 || len(s.Factors) != s.Len() {
		return fmt.Errorf("there are %d %s offsets and %d %s factors", s.Len(), kind, len(s.Factors), kind)
	}
	for i, factors := range s.Factors {
		if len(factors) != rank || !vector.Finite(factors...) || !vector.Finite(s.Offsets[i]) {
			return fmt.Errorf("%s %d needs a finite offset and %d finite factors", kind, i, rank)
		}
	}
	return checkIDs(kind, s.IDs, s.Len())
}
