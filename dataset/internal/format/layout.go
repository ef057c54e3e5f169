package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A layout tells the rows at the top of a table apart.
type layout struct {
	survey
	shape
	margin int // the columns before the first that any row fills
}

// A shape is what a table's rows look like.
type shape struct {
	filled  int    // the columns up to the last that any row fills
	numeric []bool // the columns that mostly hold numbers
}

// isRow reports whether r could be a row: it has a cell for each column, and no word among numbers.
func (s shape) isRow(r record) bool {
	for j, text := range r.fields[:min(len(r.fields), len(s.numeric))] {
		if s.numeric[j] && isWord(text) {
			return false
		}
	}
	return len(r.fields) >= s.filled && r.extent() <= len(s.numeric)
}

// isHashRow reports whether a record that starts with # is a row rather than a comment.
func (s shape) isHashRow(r record) bool {
	if s.filled == 1 {
		return s.isRow(r) && len(r.fields[0]) > 1 && r.fields[0][1] != ' '
	}
	return s.isRow(r) && r.extent() > 1
}

func newLayout(s survey) layout {
	l := layout{survey: s, shape: shape{numeric: make([]bool, s.width)}, margin: s.width}
	votes := make([]int, s.width)
	for i, r := range s.body {
		l.filled = max(l.filled, r.extent())
		if i >= len(s.body)/2 { // below any title
			l.margin = min(l.margin, r.lead())
		}
		for j := 0; j < s.width && i >= len(s.body)/2; j++ {
			if cell.IsNumber(r.fields[j]) {
				votes[j]++
			} else if isWord(r.fields[j]) {
				votes[j]--
			}
		}
	}
	for j, vote := range votes {
		l.numeric[j] = vote > 0
	}
	for i, r := range l.records {
		if r.comment && l.isHashRow(r) && r.count(cell.IsNumber) > 0 && !l.hasNamesBelow(r) {
			l.records[i].comment = false
		}
	}
	return l
}

// hasRowNames reports whether r, as a header, lacks a name for the first column, as R writes it.
func (l layout) hasRowNames(r record) bool {
	return len(r.fields) == l.width-1 && l.filled == l.width && r.extent() == len(r.fields)
}

// firstColumn is the column of r's first field, if r is a row of names or units.
func (l layout) firstColumn(r record) int {
	if l.hasRowNames(r) {
		return 1
	}
	return 0
}

// labelsRows reports whether column j could hold row names: distinct, and no fractions.
func (l layout) labelsRows(j int) bool {
	seen := map[string]bool{}
	for _, r := range l.body {
		if marks, _, _ := cell.Classify(r.fields[j]); marks != 0 || seen[string(r.fields[j])] {
			return false
		}
		seen[string(r.fields[j])] = true
	}
	return true
}

// overNumbers counts the words and the numbers that r has in numeric columns.
func (l layout) overNumbers(r record) (words, numbers int) {
	numeric := l.numeric[l.firstColumn(r):]
	for j, text := range r.fields[:min(len(r.fields), len(numeric))] {
		if numeric[j] && isWord(text) {
			words++
		} else if numeric[j] && cell.IsNumber(text) {
			numbers++
		}
	}
	return words, numbers
}

// top returns the index of the table's first record, after titles and comments.
// That is the fullest row of names above the data, if there is one.
func (l layout) top() int {
	best, most := -1, 0
	for i, r := range l.records {
		words, numbers := l.overNumbers(r)
		filled, fits := r.count(isFilled), len(r.fields) >= l.filled-1 && r.extent() <= l.width
		if l.width == 1 {
			fits = !r.comment
		}
		full := fits && filled > 1 && 2*filled > l.filled-l.margin
		afterIndex := r.lead()+filled == l.filled && r.extent() == l.filled // only the first columns lack a name
		switch {
		case r.comment:
		case fits && words > numbers && filled > most && (full || afterIndex || l.filled <= 2 && l.hasRowNames(r)):
			best, most = i, filled
		case best >= 0 && words <= numbers:
			return best
		case best < 0 && (fits && full || words == 0 && numbers > 0 && l.isData(r) || fits && l.width == 1):
			return i
		}
	}
	return max(best, 0)
}

// withNames prefers to top a row of words just below it, or right above, that has the expected names.
func (l layout) withNames(top int, expect []string) int {
	for i := top; i < min(top+4, len(l.records)) && len(expect) > 0; i++ {
		r := l.records[i]
		if i > top && r.count(cell.IsNumber) > 0 {
			break
		}
		if !r.comment && len(r.fields) >= l.filled-1 && !slices.Contains(r.positions(expect), -1) {
			return i
		}
	}
	if top > 0 && len(expect) > 0 {
		if r := l.records[top-1]; !r.comment && r.extent() == l.filled && r.count(isWord) > 1 && r.count(isWord) == r.count(isFilled) &&
			!slices.Contains(r.positions(expect), -1) {
			return top - 1
		}
	}
	return top
}

// positions finds names among the fields, in any case, with -1 for one that is absent.
func (r record) positions(names []string) []int {
	after := make(map[string]int, len(r.fields))
	for j, text := range r.fields {
		after[strings.ToLower(cell.Name(string(text)))] = j + 1
	}
	positions := make([]int, len(names))
	for k, name := range names {
		positions[k] = after[strings.ToLower(cell.Name(name))] - 1
	}
	return positions
}

// isData reports whether a sparsely filled record is a row rather than a line of export details.
func (l layout) isData(r record) bool {
	j := min(l.margin, r.lead())
	return !isWord(r.fields[j]) || !l.numeric[j] && len(r.fields) == l.width && !bytes.HasSuffix(r.fields[j], []byte{':'}) && !l.hasNamesBelow(r)
}

func (l layout) hasNamesBelow(above record) bool {
	return slices.ContainsFunc(l.body[:min(len(l.body), 30)], func(r record) bool {
		words, numbers := l.overNumbers(r)
		return r.start > above.start && words > 0 && numbers == 0
	})
}
