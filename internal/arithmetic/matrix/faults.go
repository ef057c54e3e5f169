package matrix

import (
	"fmt"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A ValueError locates a cell, or with Row -1 a column, that cannot be used.
type ValueError struct {
	Row, Column int
	Reason      string
}

func (e *ValueError) Error() string {
	return fmt.Sprintf("row %d, column %d: %s", e.Row, e.Column, e.Reason)
}

// Beyond these limits squares and cross-products leave the range of float64.
const smallestDeviation, largestDeviation = 1e-140, 1e140

func usable(deviation float64) bool {
	return deviation >= smallestDeviation && deviation <= largestDeviation
}

// diagnose explains a deviation outside the limits, or returns nil if the
// column is exactly constant on the rows of positive weight.
func (m *Matrix) diagnose(j int, weights []float64, mean, deviation float64) error {
	var fault error
	m.cells.eachStored(j, func(i int, x float64) bool {
		switch {
		case !vector.Finite(x):
			fault = notFinite(i, j, x)
			return false
		case !(deviation <= largestDeviation):
			fault = &ValueError{-1, j, fmt.Sprintf("the values spread over more than %g; rescale the column", largestDeviation)}
		case x != mean && (weights == nil || weights[i] > 0):
			fault = &ValueError{-1, j, fmt.Sprintf("the values vary by less than %g; rescale the column", smallestDeviation)}
		}
		return true
	})
	return fault
}

// CheckRow returns a *ValueError for the first of the columns that is not finite in row i.
func (m *Matrix) CheckRow(i int, columns []int) error {
	for _, j := range columns {
		if x := m.At(i, j); !vector.Finite(x) {
			return notFinite(i, j, x)
		}
	}
	return nil
}

func notFinite(i, j int, x float64) error {
	return &ValueError{i, j, fmt.Sprintf("%v is not a finite number", x)}
}
