package format

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A record is a non-empty record of a file's sample.
type record struct {
	fields     [][]byte
	text       []byte // without the line end
	start, end int    // in the sample
	comment    bool
}

// extent is the number of fields up to the last that is filled.
func (r record) extent() int {
	n := len(r.fields)
	for n > 0 && len(r.fields[n-1]) == 0 {
		n--
	}
	return n
}

// lead is the number of empty fields before the first that is filled.
func (r record) lead() int {
	if j := slices.IndexFunc(r.fields, isFilled); j >= 0 {
		return j
	}
	return len(r.fields)
}

func (r record) count(is func(text []byte) bool) (n int) {
	for _, text := range r.fields {
		if is(text) {
			n++
		}
	}
	return n
}

// occurs reports whether any of the records has text in column j.
func occurs(text []byte, records []record, j int) bool {
	return slices.ContainsFunc(records, func(r record) bool { return j < len(r.fields) && bytes.Equal(r.fields[j], text) })
}

func isFilled(text []byte) bool { return len(text) > 0 }

func isWord(text []byte) bool {
	return !cell.MissingNumber(text) && !cell.IsNumber(text) && !cell.IsInfinite(text)
}

// isComment reports whether a line starts with a # that is not part of #N/A or the like.
func (d dialect) isComment(line []byte) bool {
	if line[0] != '#' {
		return false
	}
	text, _, _ := d.field(line, 0)
	return !cell.Missing(text)
}

// A survey is a sample split by one dialect.
type survey struct {
	dialect dialect
	records []record
	width   int      // the commonest number of fields
	body    []record // the records of that width
}

func newSurvey(sample []byte, at int, d dialect) (survey, error) {
	s := survey{dialect: d}
	for cells := 0; at < len(sample) && (cells < 4000 || len(s.records) < 100); {
		fields, next, err := d.record(sample, at)
		if errors.Is(err, errTooWide) {
			return s, err
		} else if err != nil {
			next = at + bytes.IndexByte(sample[at:], '\n') + 1
			fields = [][]byte{sample[at : next-1]}
		}
		r := record{fields, sample[at : next-1], at, next, d.isComment(sample[at:])}
		if at = next; r.extent() > 0 {
			s.records = append(s.records, r)
		}
		if r.extent() > 0 && !r.comment {
			cells += len(fields)
		}
	}
	rows := slices.DeleteFunc(slices.Clone(s.records), func(r record) bool { return r.comment })
	if len(rows) <= 1 && len(s.records) > 1 && len(s.records[len(s.records)-1].fields) > 1 || len(rows) == 0 {
		rows = slices.Clone(s.records) // the cells of the first column start with #
	}
	counts := map[int]int{}
	for _, r := range rows {
		n := len(r.fields)
		if counts[n]++; n > 1 && counts[n] >= counts[s.width] || counts[n] > counts[s.width] {
			s.width = n
		}
	}
	s.body = slices.DeleteFunc(rows, func(r record) bool { return len(r.fields) != s.width })
	return s, nil
}

// merit ranks the delimiters: one should give numbers, in records of equal width.
func (s survey) merit() []int {
	numbers, words := 0, 0
	for _, r := range s.body[len(s.body)*3/4:] {
		n := r.count(cell.IsNumber)
		numbers, words = numbers+n, words+r.count(isFilled)-n
	}
	return []int{min(numbers, 1), len(s.body), numbers, -words * min(numbers, 1)}
}

// isOneColumn reports whether the delimiter only splits the values under a
// single name, as a decimal comma or the spaces in a text would.
func (s survey) isOneColumn() bool {
	first, hasNumbers := s.records[0], s.merit()[0] > 0
	switch {
	case len(s.body) == 1 && len(s.records) > 1 && !hasNumbers:
		return true
	case len(first.fields) > 1:
		return false
	case s.dialect.delimiter == spaces && !hasNumbers:
		return true
	}
	return !slices.ContainsFunc(s.records[1:], func(r record) bool { return isWord(cell.Trim(r.text)) })
}

// sniffDialect chooses the delimiter, unless it is given.
func sniffDialect(sample []byte, at int, given byte) (best survey, err error) {
	for _, delimiter := range []byte{'\t', ';', '|', ',', spaces} {
		if given != 0 || bytes.IndexByte(sample, delimiter) < 0 {
			continue
		}
		s, err := newSurvey(sample, at, newDialect(delimiter, sample))
		if err != nil {
			return s, err
		}
		if s.width > 1 && !s.isOneColumn() && (best.width == 0 || slices.Compare(s.merit(), best.merit()) > 0) {
			best = s
		}
	}
	if best.width == 0 {
		return newSurvey(sample, at, newDialect(cmp.Or(given, noDelimiter), sample))
	}
	return best, nil
}
