package dataset

import (
	"bytes"
	"cmp"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A census sorts the distinct texts of a column.
type census struct {
	profile
	distinct                 int
	numberLevels, wordLevels int
	dates, quantities        int // cells, which count among the words

	units        map[string]bool // those of the quantities, up to one more than fewUnits
	decimals     bool            // some quantity has a fraction
	word, padded string          // the least word, and the least number with a leading zero
}

const (
	fewLevels = 10 // as many as a rating or a count of rooms has
	fewUnits  = 4  // as many as one kind of amount is given in; codes such as 12F have more
	fewWords  = 5  // fewer among numbers may well be slips
)

func takeCensus(texts map[string]int) *census {
	s := &census{distinct: len(texts), units: map[string]bool{}}
	least := func(example *string, text string) { *example = min(cmp.Or(*example, text), text) }
	for key, n := range texts {
		switch text := []byte(key); {
		case cell.MissingNumber(text):
		case !s.classify(text, n):
			s.numberLevels++
			if cell.Padding(text) != 0 {
				least(&s.padded, key)
			}
		default:
			s.countWord(text, n)
			least(&s.word, key)
		}
	}
	return s
}

func (s *census) countWord(text []byte, n int) {
	s.wordLevels++
	if cell.IsDate(text) {
		s.dates += n
	} else if unit, ok := cell.Quantity(text); ok {
		s.quantities, s.decimals = s.quantities+n, s.decimals || bytes.ContainsAny(text, ".,")
		if len(s.units) <= fewUnits {
			s.units[unit] = true
		}
	}
}

// mostly reports whether so many cells are most of the words.
func (s *census) mostly(cells int) bool { return 2*cells > s.words }

// looksNumeric reports whether there are more numbers than words, or more distinct ones.
func (s *census) looksNumeric() bool { return s.dressed >= s.words || s.numberLevels > s.wordLevels }

// hasMuchText reports whether the words among numbers are too many to be slips:
// a twentieth of a scale such as 1, 2, 3+, or a tenth of the cells and of many
// kinds, as in ticket numbers. Dates and amounts are numbers gone wrong, however many.
func (s *census) hasMuchText() bool {
	cells := s.words + s.dressed
	switch {
	case s.words < fewWords, s.mostly(s.dates):
		return false
	case s.distinct <= fewLevels:
		return 20*s.words >= cells
	}
	return 10*s.words >= cells && s.wordLevels >= fewWords && (!s.mostly(s.quantities) || len(s.units) > fewUnits)
}

// holdsAmounts reports whether the words are numbers with units, rather than a few labels such as 1st and 2nd.
func (s *census) holdsAmounts() bool {
	if s.distinct <= fewLevels {
		return s.quantities == s.words && s.decimals && len(s.units) == 1 && !s.units[""]
	}
	return s.mostly(s.quantities) && (len(s.units) == 1 || s.decimals && len(s.units) <= fewUnits)
}

// whyUseless returns the reason, if the column is of no use as a category of so many rows.
func (s *census) whyUseless(rows int) string {
	switch {
	case s.words+s.dressed == 0 && s.distinct <= 1:
		return isEmpty
	case s.distinct > maxLevels:
		return isTooVaried
	case s.mostly(s.dates):
		return isDate
	case s.distinct > 20 && 2*s.distinct > rows, s.distinct >= 5 && s.distinct == rows:
		return isIdentifier
	}
	return ""
}
