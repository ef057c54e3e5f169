package dataset

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// maxLevels is the most distinct values that a category may have.
const maxLevels = 500_000

// A profile is what a survey saw of a column.
type profile struct {
	missing int
	words   int        // cells that are neither numbers nor missing
	dressed int        // numbers that are not plain, as with a currency sign
	marks   cell.Marks // what the numbers show
	units   []string   // up to two of those on the numbers

	texts map[string]int // in Text mode, the count of each cell, in place of all the above but missing
}

func (p *profile) addUnit(unit string) {
	if unit != "" && len(p.units) < 2 && !slices.Contains(p.units, unit) {
		p.units = append(p.units, unit)
	}
}

// classify counts n cells with the given text, and reports whether it is a word.
func (p *profile) classify(text []byte, n int) (word bool) {
	if cell.MissingNumber(text) {
		return false
	}
	marks, unit, ok := cell.Classify(text)
	if !ok {
		p.words += n
		return true
	}
	p.dressed, p.marks = p.dressed+n, p.marks|marks
	p.addUnit(unit)
	return false
}

func newProfile(c *table.Column) (p profile) {
	c.EachMissing(func(int) { p.missing++ })
	if p.marks = c.Marks; c.Mode.Numeric() {
		for _, odd := range c.Cells {
			p.classify(odd.Text, 1)
		}
		return p
	}
	counts := map[string]*int{} // pointers, so that a text seen before is not copied again
	for _, x := range c.Cells {
		n := counts[string(x.Text)]
		if n == nil {
			n = new(int)
			counts[string(x.Text)] = n
		}
		*n++
	}
	p.texts = make(map[string]int, len(counts))
	for text, n := range counts {
		p.texts[text] = *n
	}
	return p
}

func (p *profile) merge(q *profile) {
	p.missing, p.words, p.dressed, p.marks = p.missing+q.missing, p.words+q.words, p.dressed+q.dressed, p.marks|q.marks
	for _, unit := range q.units {
		p.addUnit(unit)
	}
	if p.texts == nil {
		p.texts = q.texts
	} else if len(p.texts) <= maxLevels {
		for text, n := range q.texts {
			p.texts[text] += n
		}
	}
}
