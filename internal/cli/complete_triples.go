package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riata-solver/riata/internal/output/describe"
)

// The parts of a triple.
const (
	rowPart = iota
	columnPart
	valuePart
)

var partFlags = [...]string{"--row", "--column", "--value"}

const idSuffix = `([ ._-]?(id|idx|index|no|name))?$`

var (
	// partHeadings match the usual names of each part.
	partHeadings = [...]*regexp.Regexp{
		regexp.MustCompile(`(?i)^(row|user|customer|client|person|member|reviewer|rater|student|subject|respondent)` + idSuffix + `|(?i)^uid$`),
		regexp.MustCompile(`(?i)^(col|column|item|movie|film|product|book|song|track|artist|article|question|isbn|asin|sku)` + idSuffix + `|(?i)^iid$`),
		regexp.MustCompile(`(?i)^(\w+[ ._-])?(val|value|rating|score|stars|grade|count|plays|quantity|amount)s?$`),
	}
	idHeading    = regexp.MustCompile(`(?i:(^|[^a-z])(id|index|user|row|name)$)|[a-z]I[dD]$`)
	stampHeading = regexp.MustCompile(`(?i)time_?stamp|^(ts|date|datetime)$`)
)

// partOf returns the part that the name of column j speaks for, or -1.
func (s *sheet) partOf(j int) int {
	return slices.IndexFunc(partHeadings[:], func(heading *regexp.Regexp) bool { return heading.MatchString(s.Names[j]) })
}

// firstNamed returns the first column that is named for a part and not taken, or -1.
func (s *sheet) firstNamed(part int, taken []int) int {
	for j := range s.Names {
		if s.partOf(j) == part && !slices.Contains(taken, j) {
			return j
		}
	}
	return -1
}

// namesTriples reports whether the header names all three parts.
func (s *sheet) namesTriples() bool {
	return s.firstNamed(rowPart, nil) >= 0 && s.firstNamed(columnPart, nil) >= 0 && s.firstNamed(valuePart, nil) >= 0
}

// couldBe reports whether column j may be a part, of so many, that no name speaks for.
func (s *sheet) couldBe(j, part, parts int) bool {
	name, spare := s.Names[j], len(s.Names)-s.firstOf(parts) > parts
	if part == valuePart {
		return s.partOf(j) < 0 && !idHeading.MatchString(name) && !stampHeading.MatchString(name)
	}
	numbersLines := spare && (j < s.index || idHeading.MatchString(name)) && s.ids(j).distinct()
	return s.partOf(j) != valuePart && !numbersLines && (len(s.Names) == parts || !stampHeading.MatchString(name) || strings.EqualFold(name, "date"))
}

// chooseParts gives a column to each of the first parts that has -1 in at: the first
// that is named for it, or else the first that is free and not named as something
// else. It reports whether there is one for each.
func (s *sheet) chooseParts(at []int) bool {
	guessIDs := len(at) > columnPart && at[rowPart] < 0 && at[columnPart] < 0
	for part := range at {
		if at[part] < 0 {
			at[part] = s.firstNamed(part, at)
		}
	}
	inFileOrder := guessIDs && (at[rowPart] < 0 || at[columnPart] < 0) // movies may be the rows, if not of users
	for part := range at {
		for j := s.firstOf(len(at)); j < len(s.Names) && at[part] < 0; j++ {
			if !slices.Contains(at, j) && s.couldBe(j, part, len(at)) {
				at[part] = j
			}
		}
	}
	if inFileOrder && s.partOf(max(at[rowPart], 0)) != rowPart {
		slices.Sort(at[:valuePart])
	}
	return !slices.Contains(at, -1)
}

// tripleColumns returns the columns of the row ids, column ids and values.
func (l layoutFlags) tripleColumns(s *sheet) (at []int, err error) {
	if len(s.Names) < 3 {
		return nil, fmt.Errorf("triples need a row id, a column id and a value, but the only columns are %s", describe.Quoted(s.Names, "and"))
	}
	at = []int{-1, -1, -1}
	for part, name := range []string{l.row, l.column, l.value} {
		if name == "" {
			continue
		}
		j, err := s.find(partFlags[part], name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(at, j) {
			return nil, usagef("--row, --column and --value must be three different columns")
		}
		at[part] = j
	}
	if !s.chooseParts(at) {
		return nil, fmt.Errorf("going by their names, %s are not a row id, a column id and a value; say which are with --row, --column and --value", describe.Quoted(s.Names, "and"))
	}
	return at, nil
}
