package format

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"unicode"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// isHeader reports whether the record at the top holds names.
func (l layout) isHeader(top int, expect []string) bool {
	r, below := l.records[top], l.records[top+1:]
	recurs := func(j int) bool { return occurs(r.fields[j], below, j) }
	words, numbers := l.overNumbers(r)
	first := min(r.lead(), l.width-1)
	switch {
	case words > 0 && 2*words >= numbers, len(below) > 0 && l.hasRowNames(r) && numbers == 0:
		return true
	case holdsNames(r, expect, recurs), l.isNumberedHeader(r, below):
		return true
	case words > 0 || numbers > 0 || r.count(isWord) == 0:
		return words > 0 && r.count(isWord) > 1 || words > 0 && l.numeric[first] && isWord(r.fields[first])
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

// isNumberedHeader reports whether r names columns by numbers: 0, 1, 2 and so on
// above rows unlike it, or rising numbers after the corner above an index.
func (l layout) isNumberedHeader(r record, below []record) bool {
	lead := r.lead()
	names := r.fields[lead:r.extent()]
	if len(names) < 2 || len(below) == 0 || len(r.fields) != l.width || len(below[0].fields) != l.width {
		return false
	}
	if isWord(names[0]) {
		return len(names) > 3 && rises(names[1:]) && standsApart(r, below, lead+1)
	}
	if lead <= l.margin {
		return countsUp(names) && (len(names) > 5 || bytes.ContainsAny(below[0].fields[lead], ".,"))
	}
	indexed := len(below) > 1 && !slices.ContainsFunc(below, func(b record) bool { return b.lead() >= lead })
	return indexed && (countsUp(names) || len(names) > 2 && rises(names)) && (lead > l.margin+1 || l.labelsRows(l.margin))
}

// standsApart reports whether most numbers of r, from a column on, lie outside the range of those below them.
func standsApart(r record, below []record, from int) bool {
	const enough = 8 // rows to show a range
	apart := 0
	for j := from; j < r.extent(); j++ {
		own, sides := float64(parseIndex(r.fields[j])), map[int]bool{}
		for _, b := range below {
			if number, ok := cell.Parse(b.fields[min(j, len(b.fields)-1)], '.'); ok {
				sides[cmp.Compare(own, number.Value)] = true
			}
		}
		if len(sides) == 1 && !sides[0] {
			apart++
		}
	}
	alike := func(b record) bool { return b.extent() == r.extent() && rises(b.fields[from:b.extent()]) }
	return len(below) >= enough && 2*apart > r.extent()-from && !slices.ContainsFunc(below, alike)
}

// risesFrom reports whether column j rises in the rows that start at or after first.
func (l layout) risesFrom(first, j int) bool {
	var cells [][]byte
	for _, r := range l.body {
		if r.start >= first && j < len(r.fields) {
			cells = append(cells, r.fields[j])
		}
	}
	return len(cells) > 1 && rises(cells)
}

// rises reports whether the cells are whole numbers, each above the last.
func rises(cells [][]byte) bool {
	last := int64(-1)
	for _, text := range cells {
		n := parseIndex(text)
		if n <= last {
			return false
		}
		last = n
	}
	return true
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

// commentedHeader finds the names of the columns in a comment above the rows that
// start at top, as NumPy writes them. That is the last comment with an expected
// name, or else a comment right above with a word for each column.
func (l layout) commentedHeader(top int, expect []string) (names record, found bool) {
	isExpected := func(r record) bool { return holdsNames(r, expect, func(int) bool { return false }) }
	if words, _ := l.overNumbers(l.records[top]); words > 0 || isExpected(l.records[top]) {
		return names, false
	}
	// A caller who speaks of x1 or x2 knows the columns to have no names.
	adjacent := slices.Contains(l.numeric, true) && !slices.ContainsFunc(expect, numberedName.MatchString)
	for _, comment := range slices.Backward(l.records[:top]) {
		if !bytes.ContainsFunc(comment.text, unicode.IsLetter) { // a rule of dashes
			continue
		}
		r, fits := l.uncomment(comment)
		if fits && isExpected(r) {
			return r, true
		} else if fits && adjacent && r.count(isWord) == r.extent() {
			names, found = r, true
		}
		adjacent = false
	}
	return names, found
}

var numberedName = regexp.MustCompile(`^x\d+$`)

// uncomment splits a comment into a name for each column, if it can. NumPy's
// header is free text, so its delimiter need not be that of the rows.
func (l layout) uncomment(r record) (names record, ok bool) {
	if !r.comment && r.text[0] != '%' {
		return r, false
	}
	bare := bytes.TrimLeft(r.text, "#%")
	if bytes.HasPrefix(bare, []byte(" of ")) || bytes.IndexByte(bare, '#') > 0 && bare[0] != ' ' {
		return r, r.extent() == l.filled // the sign means "number", and is part of a name
	}
	line := append(bytes.Clone(bytes.TrimSpace(bare)), '\n')
	for _, delimiter := range []byte{l.dialect.delimiter, ',', ';', '\t', spaces} {
		names = r
		names.fields, _, _ = dialect{delimiter: delimiter}.record(line, 0)
		if names.lead() == 1 && names.extent() == l.filled { // a column that is called #
			names.fields[0] = r.text[:1]
		}
		joined := delimiter == spaces && bytes.ContainsAny(line, ",;") && l.filled > 1
		if names.extent() == l.filled && names.lead() == 0 && !joined {
			return names, true
		}
	}
	return r, false
}

// isIndexNames reports whether r has only the names of an index, which pandas puts on a
// line of their own below a header of several rows.
func (l layout) isIndexNames(header, r record) bool {
	return r.extent() <= header.lead() && r.count(isWord) == r.extent()-r.lead()
}
