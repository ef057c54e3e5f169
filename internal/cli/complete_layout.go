package cli

import (
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	layoutTriples = "triples"
	layoutTable   = "table"
)

// layoutFlags say where a file keeps the cells of a matrix.
type layoutFlags struct {
	layout, rowNames   string
	row, column, value string
}

func addLayoutFlags(command *cobra.Command, l *layoutFlags) {
	section(command, "Layout, detected unless given", func(flags *pflag.FlagSet) {
		flags.Var(one(&l.layout, oneOf(layoutTriples, layoutTable)), "layout", "`NAME`: triples, or a table with blanks")
		flags.StringVar(&l.row, "row", "", "`NAME`: for triples, the name or position of the row ids (default by name, or 1)")
		flags.StringVar(&l.column, "column", "", "`NAME`: for triples, the name or position of the column ids (default by name, or 2)")
		flags.StringVar(&l.value, "value", "", "`NAME`: for triples, the name or position of the values (default by name, or 3)")
		flags.Var(one(&l.rowNames, oneOf("yes", "no")), "row-names", "`yes|no`: for a table, whether the first column names the rows")
	})
}

// resolve returns the layout that the flags give or imply, or else the only one that fits.
func (l layoutFlags) resolve(s *sheet) (string, error) {
	triples := l.layout == layoutTriples || l.row+l.column+l.value != ""
	table := l.layout == layoutTable || l.rowNames != ""
	if triples && table {
		return "", usagef("--row, --column and --value are for triples, and --row-names is for a table")
	}
	if !triples && !table {
		triples, table = s.plausibleLayouts()
	}
	switch {
	case triples == table:
		return "", errors.New("the layout is ambiguous: give --layout triples if each line is a row id, a column id and a value " +
			"(--row, --column and --value say which), or --layout table if each line is a row of the matrix")
	case triples:
		return layoutTriples, nil
	}
	return layoutTable, nil
}

// plausibleLayouts weighs the evidence. Triples start with two columns of ids,
// which are not fractions. A table has numbers after its first column, and blanks.
func (s *sheet) plausibleLayouts() (triples, table bool) {
	if s.namesTriples() {
		return true, false
	}
	first, values := s.firstOf(3), max(s.index, 1)
	width := len(s.Names) - first
	if width < 3 {
		return false, s.hasBlanks(0, -1)
	}
	rows, columns := s.ids(first), s.ids(first+1)
	fractions := rows.hasFractions() || columns.hasFractions()
	gaps := 20*(rows.blanks+columns.blanks) >= s.Rows
	// Triples may lack a value here and there, but seldom have many other columns.
	const wide = 7
	for j := values; j < len(s.Names); j++ {
		if _, err := s.numbers(j); err != nil {
			// Text is an id or an extra column of triples, or else a slip in a table.
			slip := width > 3 && (fractions || gaps)
			return !slip, slip || (width >= wide || width > 3 && rows.distinct()) && s.hasBlanks(values, -1)
		}
	}
	if _, err := s.numbers(0); err != nil && first == 0 {
		return !rows.distinct(), rows.distinct() && s.hasBlanks(values, -1)
	}
	if fractions || gaps && width > 4 {
		return false, s.hasBlanks(0, -1)
	}
	return true, width >= wide || s.hasBlanks(0, first+2) || rows.distinct() && s.hasBlanks(0, -1)
}

// hasBlanks reports whether a numeric column from the given one on, other than
// except, lacks a value.
func (s *sheet) hasBlanks(from, except int) bool {
	for j := from; j < len(s.Names); j++ {
		if values, _ := s.numbers(j); j != except && slices.ContainsFunc(values, math.IsNaN) {
			return true
		}
	}
	return false
}

// rowNames returns the range of a table's columns that name its rows, which is empty if none do.
// Ids right after an index take its place.
func (s *sheet) rowNames() (from, to int) {
	switch {
	case s.index < len(s.Names)-1 && s.holdsIDs(s.index) && (s.index == 0 || s.ids(s.index).distinct()):
		return s.index, s.index + 1
	case s.index > 0:
		return 0, s.index
	}
	const enough = 8 // so many numbers do not rise by chance
	if values, _ := s.numbers(0); s.Header && s.ids(0).distinct() && !s.ids(0).hasFractions() && len(values) >= enough && slices.IsSorted(values) {
		return 0, 1
	}
	return 0, 0
}

// holdsIDs guesses whether a table's column holds ids: text, or whole numbers under a heading such as "id".
func (s *sheet) holdsIDs(j int) bool {
	c := s.ids(j)
	if _, err := s.numbers(j); err != nil {
		return !c.hasFractions() && (c.distinct() && s.index == 0 || !slices.ContainsFunc(c.ids, allDigits))
	}
	return s.Header && c.distinct() && !c.hasFractions() && idHeading.MatchString(s.Names[j])
}
