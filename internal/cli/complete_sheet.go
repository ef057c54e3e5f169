package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/suggest"
)

// A sheet is a table whose columns are decoded on demand, once. They are in the
// order of a CSV file from pandas, whatever the format: any index comes first.
type sheet struct {
	*dataset.Table
	Names     []string
	positions []int // of each column in the file
	unnamed   int   // the levels of the index that have no name
	index     int   // all its levels

	idColumns map[int]*idColumn
	numeric   map[int][]float64
}

func newSheet(t *dataset.Table) *sheet {
	s := &sheet{Table: t, idColumns: map[int]*idColumn{}, numeric: map[int][]float64{}}
	isEmpty := func(j int) bool { return !slices.ContainsFunc(t.Text(j), func(text string) bool { return text != "" }) }
	s.positions = slices.DeleteFunc(slices.Clone(t.Structure), isEmpty)
	s.unnamed, s.index = len(s.positions), len(s.positions)+len(t.Index)
	s.positions = append(s.positions, t.Index...)
	for j := range t.Names {
		if !slices.Contains(t.Structure, j) && !slices.Contains(t.Index, j) {
			s.positions = append(s.positions, j)
		}
	}
	for _, j := range s.positions {
		s.Names = append(s.Names, t.Names[j])
	}
	return s
}

func (s *sheet) text(j int) []string { return s.Text(s.positions[j]) }

func (s *sheet) ids(j int) *idColumn {
	if s.idColumns[j] == nil {
		s.idColumns[j] = newIDColumn(s.text(j))
	}
	return s.idColumns[j]
}

func (s *sheet) numbers(j int) (values []float64, err error) {
	if s.numeric[j] == nil {
		s.numeric[j], err = s.Numbers(s.positions[j])
	}
	return s.numeric[j], err
}

// firstOf returns where a record of that many columns starts: after as much of an unnamed index as it can spare.
func (s *sheet) firstOf(columns int) int { return max(min(s.unnamed, len(s.Names)-columns), 0) }

// named returns the column with that name, in any case if none has it exactly, or -1.
func (s *sheet) named(name string) int {
	if j := slices.Index(s.Names, name); j >= 0 {
		return j
	}
	return slices.IndexFunc(s.Names, func(other string) bool { return strings.EqualFold(other, name) })
}

// find resolves a flag that gives a column by name or by its position in the file.
func (s *sheet) find(flag, name string) (int, error) {
	position, _ := strconv.Atoi(name)
	for _, j := range []int{s.named(name), slices.Index(s.positions, position-1)} {
		if j >= 0 {
			return j, nil
		}
	}
	return 0, usagef("%s: there is no column %q among %s%s", flag, name, describe.Quoted(s.Names, "and"), suggest.Hint(name, s.Names))
}
