package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// A locator returns the index in the file of a model's column, or a negative
// number. The column is predictor k, or none for k = -1.
type locator func(c *Column, k int) int

// locator matches by name where both sides have names. Otherwise the file must be
// as wide as the model's was, or that without its targets, or only its predictors.
func (r *reader) locator(index *nameIndex) (locator, error) {
	e, f := r.model, r.file
	if f.Header && (!e.Unnamed || !slices.ContainsFunc(e.Columns, func(c Column) bool { return index.find(c.Name) < 0 })) {
		return func(c *Column, _ int) int { return index.find(c.Name) }, nil
	}
	first := 0
	for f.IsStructure(first) {
		first++
	}
	if !f.Header && len(f.Names) == e.Width && !slices.ContainsFunc(e.fileColumns(), func(c *Column) bool { return c.Position > 0 && c.Position <= first }) {
		first = 0 // the model's positions count the same margin
	}
	var targets []int
	for _, c := range e.Targets {
		if c.Position > 0 {
			targets = append(targets, c.Position)
		}
	}
	slices.Sort(targets)
	width := len(f.Names) - first
	fits := func(width int) bool {
		return width == e.Width || width == e.Width-len(targets) || width == len(e.Columns)
	}
	if !e.Unnamed || f.Header {
		r.note("matched the columns to the model's by position")
	}
	switch {
	case f.Padding > 0 && fits(width+f.Padding):
		return nil, errors.New("the last column is empty, so the columns cannot be matched to the model's by position; write NA in it, or remove it")
	case r.openEnded() && e.IndexBase != nil, !r.openEnded() && width == e.Width:
		return func(c *Column, _ int) int { return positionOrNone(c, first+c.Position-1) }, nil
	case r.openEnded(), width == len(e.Columns):
		return func(_ *Column, k int) int {
			if k < 0 {
				return notFound
			}
			return first + k
		}, nil
	case width == e.Width-len(targets):
		return func(c *Column, _ int) int {
			before, isTarget := slices.BinarySearch(targets, c.Position)
			if isTarget {
				return notFound
			}
			return positionOrNone(c, first+c.Position-1-before)
		}, nil
	}
	return nil, fmt.Errorf("the columns must be matched by position, but there are %d, where the model has %s from a file of %d",
		width, table.Count(len(e.Columns), "predictor column"), e.Width)
}

func positionOrNone(c *Column, at int) int {
	if c.Position == 0 {
		return notFound
	}
	return at
}
