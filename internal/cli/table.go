package cli

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
)

// textWidth is where prose wraps.
const textWidth = 100

type alignment int

const (
	alignLeft alignment = iota
	alignRight
	alignPoint // numbers, on their decimal point
)

// A column of a table for the terminal.
type column struct {
	heading string
	align   alignment
	cells   []string
}

// columnOf makes a column with one cell for each item.
func columnOf[T any](heading string, align alignment, items []T, cell func(T) string) column {
	c := column{heading, align, make([]string, len(items))}
	for i, item := range items {
		c.cells[i] = cell(item)
	}
	return c
}

// formatTable lays columns out side by side, safe for a terminal. A column may
// be shorter than the others.
func formatTable(columns ...column) string {
	rows := 0
	for _, c := range columns {
		rows = max(rows, len(c.cells))
	}
	lines := make([]string, 1+rows)
	for _, c := range columns {
		for i, cell := range c.padded(rows) {
			lines[i] += cell + "  "
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ") + "\n"
	}
	return strings.Join(lines, "")
}

// padded returns the heading and that many rows, all of one width.
func (c column) padded(rows int) []string {
	cells := slices.Concat([]string{c.heading}, c.cells, make([]string, rows-len(c.cells)))
	if c.align == alignPoint {
		padFractions(cells[1:])
	}
	width := 0
	for i := range cells {
		cells[i] = safetext.Terminal(cells[i])
		width = max(width, uniseg.StringWidth(cells[i]))
	}
	for i, cell := range cells {
		if padding := strings.Repeat(" ", width-uniseg.StringWidth(cell)); c.align == alignLeft {
			cells[i] = cell + padding
		} else {
			cells[i] = padding + cell
		}
	}
	return cells
}

// padFractions gives numbers the same width after their whole part.
func padFractions(numbers []string) {
	fraction := func(number string) int { return len(strings.TrimLeft(number, "-0123456789")) }
	widest := 0
	for _, number := range numbers {
		widest = max(widest, fraction(number))
	}
	for i, number := range numbers {
		numbers[i] += strings.Repeat(" ", widest-fraction(number))
	}
}

// formatFacts lays facts out as paragraphs beside their labels.
func formatFacts(facts []describe.Fact) string {
	labels := 0
	for _, fact := range facts {
		labels = max(labels, len(fact.Label)+2)
	}
	var text strings.Builder
	for _, fact := range facts {
		text.WriteString(wrap(fact.Label+strings.Repeat(" ", labels-len(fact.Label)), fact.Text))
	}
	return text.String()
}

// wrap breaks a paragraph into lines, indented to hang from its label.
func wrap(label, paragraph string) string {
	text, width := label, len(label)
	for i, word := range strings.Fields(safetext.Terminal(paragraph)) {
		size := uniseg.StringWidth(word)
		if i > 0 && width+1+size > textWidth {
			text, width = text+"\n"+strings.Repeat(" ", len(label)), len(label)
		} else if i > 0 {
			text, width = text+" ", width+1
		}
		text, width = text+word, width+size
	}
	return text + "\n"
}
