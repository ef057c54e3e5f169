package cli

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/suggest"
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
		flags.StringVar(&l.row, "row", "", "`NAME`: for triples, the name or position of the row ids (default 1)")
		flags.StringVar(&l.column, "column", "", "`NAME`: for triples, the name or position of the column ids (default 2)")
		flags.StringVar(&l.value, "value", "", "`NAME`: for triples, the name or position of the values (default 3)")
		flags.Var(one(&l.rowNames, oneOf("yes", "no")), "row-names", "`yes|no`: for a table, whether the first column names the rows")
	})
}

// A sheet is a table whose columns are decoded on demand, once.
type sheet struct {
	*dataset.Table
	idColumns map[int]*idColumn
	numeric   map[int][]float64
}

func newSheet(t *dataset.Table) *sheet { return &sheet{t, map[int]*idColumn{}, map[int][]float64{}} }

func (s *sheet) ids(j int) *idColumn {
	if s.idColumns[j] == nil {
		s.idColumns[j] = newIDColumn(s.Text(j))
	}
	return s.idColumns[j]
}

func (s *sheet) numbers(j int) (values []float64, err error) {
	if s.numeric[j] == nil {
		s.numeric[j], err = s.Numbers(j)
	}
	return s.numeric[j], err
}

// firstOf returns where a record of that many columns starts: after the index
// that R and pandas write, if there is one.
func (s *sheet) firstOf(columns int) int {
	if s.RowNames && len(s.Names) > columns && s.ids(0).distinct() {
		return 1
	}
	return 0
}

// find resolves a flag that gives a column by name or position.
func (s *sheet) find(flag, name string) (int, error) {
	if j := slices.Index(s.Names, name); j >= 0 {
		return j, nil
	}
	if j := slices.IndexFunc(s.Names, func(other string) bool { return strings.EqualFold(other, name) }); j >= 0 {
		return j, nil
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(s.Names) {
		return position - 1, nil
	}
	return 0, usagef("%s: there is no column %q among %s%s", flag, name, quoted(s.Names, "and"), suggest.Hint(name, s.Names))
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
	first := s.firstOf(3)
	width := len(s.Names) - first
	if width < 3 {
		return false, s.hasBlanks(0, -1)
	}
	rows, columns := s.ids(first), s.ids(first+1)
	fractions := slices.ContainsFunc(slices.Concat(rows.ids, columns.ids), fractional.MatchString)
	gaps := 20*(rows.blanks+columns.blanks) >= s.Rows
	// Triples may lack a value here and there, but seldom have many other columns.
	const wide = 7
	for j := 1; j < len(s.Names); j++ {
		if _, err := s.numbers(j); err != nil {
			// Text is an id or an extra column of triples, or else a slip in a table.
			slip := width > 3 && (fractions || gaps)
			return !slip, slip || (width >= wide || width > 3 && rows.distinct()) && s.hasBlanks(1, -1)
		}
	}
	if _, err := s.numbers(0); err != nil && first == 0 {
		return !rows.distinct(), rows.distinct() && s.hasBlanks(1, -1)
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

var idHeading = regexp.MustCompile(`(?i:(^|[^a-z])(id|index|user|row|name)$)|[a-z]I[dD]$`)

// firstNamesRows guesses whether a table's first column holds ids: text, or
// whole numbers that rise throughout or stand under a heading such as "id".
func (s *sheet) firstNamesRows() bool {
	values, err := s.numbers(0)
	c := s.ids(0)
	switch {
	case s.RowNames:
		return true
	case err != nil:
		return !slices.ContainsFunc(c.ids, fractional.MatchString) && (c.distinct() || !slices.ContainsFunc(c.ids, allDigits))
	case !s.Header || !c.distinct() || slices.ContainsFunc(c.ids, fractional.MatchString):
		return false
	}
	return idHeading.MatchString(s.Names[0]) || len(values) >= 8 && slices.IsSorted(values)
}

// tripleColumns returns the positions of the row ids, column ids and values.
// Those that no flag gives are the first columns that are still free.
func (l layoutFlags) tripleColumns(s *sheet) (at [3]int, err error) {
	if len(s.Names) < 3 {
		return at, fmt.Errorf("triples need a row id, a column id and a value, but the only columns are %s", quoted(s.Names, "and"))
	}
	at = [3]int{-1, -1, -1}
	for k, name := range []string{l.row, l.column, l.value} {
		if name == "" {
			continue
		}
		j, err := s.find([]string{"--row", "--column", "--value"}[k], name)
		if err != nil {
			return at, err
		}
		if slices.Contains(at[:], j) {
			return at, usagef("--row, --column and --value must be three different columns")
		}
		at[k] = j
	}
	for j := s.firstOf(3); slices.Contains(at[:], -1); j++ {
		if !slices.Contains(at[:], j) {
			at[slices.Index(at[:], -1)] = j
		}
	}
	return at, nil
}
