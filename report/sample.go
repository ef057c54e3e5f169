package report

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// A sample is the rows that diagnostics are drawn from.
type sample struct {
	*modelfile.Sample
	rows, outputs int
}

func (s sample) weight(i int) float64 {
	if len(s.Weights) == 0 {
		return 1
	}
	return s.Weights[i]
}

// column picks output k from values that run row by row.
func (s sample) column(values []float64, k int) []float64 {
	column := make([]float64, s.rows)
	for i := range column {
		column[i] = values[i*s.outputs+k]
	}
	return column
}

func (s sample) origin() string {
	rows := describe.Count(s.rows, "row")
	if s.rows == modelfile.MaxSampleRows {
		rows = "a sample of " + rows
	}
	if s.OutOfFold {
		return "From " + rows + ", each predicted by a fit that left it out."
	}
	return "From " + rows + " that the model was fitted to, which flatters it."
}

// tiedRows groups the rows by their value, in increasing order.
func tiedRows(rows []int, values []float64) (groups [][]int) {
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	for first, i := 0, 1; i <= len(rows); i++ {
		if i == len(rows) || values[rows[i]] != values[rows[first]] {
			groups, first = append(groups, rows[first:i]), i
		}
	}
	return groups
}

// quantileGroups splits the rows by their values into at most n groups of nearly one size. Ties stay together.
func quantileGroups(values []float64, n int) [][]int {
	groups, before := make([][]int, n), 0
	for _, tied := range tiedRows(vector.Indices(len(values)), values) {
		k := (2*before + len(tied)) * n / (2 * len(values))
		groups[k], before = append(groups[k], tied...), before+len(tied)
	}
	return slices.DeleteFunc(groups, func(rows []int) bool { return rows == nil })
}
