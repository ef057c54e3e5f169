package format

import (
	"bytes"
	"slices"
	"strconv"
)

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
