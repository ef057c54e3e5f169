package format

import "regexp"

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
