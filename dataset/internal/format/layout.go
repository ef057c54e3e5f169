package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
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

// isHeader reports whether the record at the top holds names.
func (l layout) isHeader(top int, expect []string) bool {
	r, below := l.records[top], l.records[top+1:]
	recurs := func(j int) bool { return occurs(r.fields[j], below, j) }
	words, numbers := l.overNumbers(r)
	switch {
	case words > 0 && 2*words >= numbers, len(below) > 0 && l.hasRowNames(r) && numbers == 0:
		return true
	case holdsNames(r, expect, recurs), isPandasDefault(r, below):
		return true
	case words > 0 || numbers > 0 || r.count(isWord) == 0:
		return words > 0 && r.count(isWord) > 1 || words > 0 && l.numeric[0] && isWord(r.fields[0])
	}
	for j, text := range r.fields {
		if isFilled(text) && recurs(j) {
			return false
		}
	}
	return true
}

var (
	noUnit        = regexp.MustCompile(`^[-–—]+$`)
	bracketedUnit = regexp.MustCompile(`^(\[.*\]|\(.*\))$`)
)

// isUnits reports whether record i gives the units of the rows below. It has no
// number, and above numbers it has dashes or words that no row has, but not one
// word alone, which is more likely a mistake. Above text it has only dashes or brackets.
func (l layout) isUnits(i int) bool {
	if i+1 >= len(l.records) || l.records[i].comment {
		return false
	}
	r, first := l.records[i], l.firstColumn(l.records[i])
	plain, marked := 0, 0
	for j, text := range r.fields {
		numeric := first+j < l.width && l.numeric[first+j]
		isMarked := noUnit.Match(text) || bracketedUnit.Match(text) && isWord(text)
		switch {
		case !isFilled(text), isMarked && !numeric:
		case !numeric || !isMarked && !isWord(text) || occurs(text, l.records[i+1:], first+j):
			return false
		case isMarked:
			marked++
		default:
			plain++
		}
	}
	return marked > 0 || plain > 1
}

// occurs reports whether any of the records has text in column j.
func occurs(text []byte, records []record, j int) bool {
	return slices.ContainsFunc(records, func(r record) bool { return j < len(r.fields) && bytes.Equal(r.fields[j], text) })
}

// holdsNames reports whether r has every expected name, or one that cannot be data.
func holdsNames(r record, expect []string, recurs func(j int) bool) bool {
	positions := r.positions(expect)
	return len(expect) > 1 && !slices.Contains(positions, -1) ||
		slices.ContainsFunc(positions, func(j int) bool { return j >= 0 && isWord(r.fields[j]) && !recurs(j) })
}

// isPandasDefault reports whether r is 0, 1, 2 and so on above rows unlike it.
func isPandasDefault(r record, below []record) bool {
	names := r.fields
	if indexed := !isFilled(names[0]); indexed {
		return len(names) > 1 && countsUp(names[1:]) && len(below) > 1 && countsUp([][]byte{below[0].fields[0], below[1].fields[0]})
	}
	fraction := func(b record) bool { return bytes.ContainsAny(b.fields[0], ".,") }
	return len(names) > 1 && countsUp(names) && len(below) > 0 && (len(names) > 5 || fraction(below[0]))
}

// countsUp reports whether the cells are 0, 1, 2 and so on.
func countsUp(cells [][]byte) bool {
	for k, text := range cells {
		if string(text) != strconv.Itoa(k) {
			return false
		}
	}
	return true
}
