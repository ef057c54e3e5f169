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
	filled  int    // the columns up to the last that any row fills
	numeric []bool // the columns that mostly hold numbers
}

func newLayout(s survey) layout {
	l := layout{survey: s, numeric: make([]bool, s.width)}
	votes := make([]int, s.width)
	for i, r := range s.body {
		l.filled = max(l.filled, r.extent())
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

// labelsRows reports whether the first column could hold row names: distinct, and no fractions.
func (l layout) labelsRows() bool {
	seen := map[string]bool{}
	for _, r := range l.body {
		if marks, _, _ := cell.Classify(r.fields[0]); marks != 0 || seen[string(r.fields[0])] {
			return false
		}
		seen[string(r.fields[0])] = true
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
		full := fits && filled > 1 && 2*filled > l.filled
		switch {
		case r.comment && (best >= 0 || !l.isCommentedHeader(i)):
		case fits && words > numbers && filled > most && (full || l.filled <= 2 && (r.extent() == l.filled || l.hasRowNames(r))):
			best, most = i, filled
		case best >= 0 && words <= numbers:
			return best
		case best < 0 && (fits && full || words == 0 && numbers > 0 && l.isData(r) || fits && l.width == 1):
			return i
		}
	}
	return max(best, 0)
}

// withNames prefers to top a row of words just below it that has the expected names.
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
	return !isWord(r.fields[0]) || !l.numeric[0] && len(r.fields) == l.width && !bytes.HasSuffix(r.fields[0], []byte{':'}) && !l.hasNamesBelow(r)
}

func (l layout) hasNamesBelow(above record) bool {
	return slices.ContainsFunc(l.body[:min(len(l.body), 30)], func(r record) bool {
		words, numbers := l.overNumbers(r)
		return r.start > above.start && words > 0 && numbers == 0
	})
}

// isCommentedHeader reports whether record i is a comment that names the
// columns of the data right below, as NumPy writes it.
func (l layout) isCommentedHeader(i int) bool {
	if i+1 == len(l.records) || l.records[i+1].comment {
		return false
	}
	words, _ := l.overNumbers(l.records[i+1])
	names := l.uncomment(l.records[i])
	return words == 0 && len(names.fields) == l.width && names.count(isWord) == l.width && slices.Contains(l.numeric, true)
}

// uncomment removes the comment sign that starts a header.
func (l layout) uncomment(r record) record {
	first, rest := r.fields[0], r.fields[1:]
	if string(first) == "#" && len(rest) == l.width {
		r.fields = rest
	} else if name, ok := bytes.CutPrefix(first, []byte("# ")); ok && !bytes.HasPrefix(name, []byte("of ")) {
		r.fields = append([][]byte{name}, rest...)
	}
	return r
}
