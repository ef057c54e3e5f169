package matrix

import (
	"slices"
)

// RowLists hold a growing list of at most MaxListed sparse columns by row, so that
// their cross-products multiply only entries that share a row.
type RowLists struct {
	rows    []rowSpan // stacked, and one more for the end of the last
	numbers []uint16  // the column of each entry, increasing within a row
	// values is nil while every column is an indicator, and then stands for ones.
	values []float64
	// levels holds what each column's values are to be multiplied by.
	levels []float64
	room   int       // for new entries in a row, when the lists were last laid out
	full   []int32   // the most entries that each row can have, or nil if not yet counted
	sums   []float64 // x'w
}

// MaxListed is the most columns that RowLists take.
const MaxListed = 1 << 16

const leastRoom = 4

// A rowSpan locates a row's entries. Those up to the start of the next are free.
type rowSpan struct{ start, end int }

// Reset empties the lists, keeping their memory.
func (l *RowLists) Reset() {
	for i := range l.rows {
		l.rows[i].end = l.rows[i].start
	}
	l.levels = l.levels[:0]
}

// indicatorLevel returns the one value that all entries have, or 0 if they differ.
func indicatorLevel(values []float64) float64 {
	if len(values) == 0 {
		return 1
	}
	if slices.ContainsFunc(values, func(v float64) bool { return v != values[0] }) {
		return 0
	}
	return values[0]
}

// extend takes in the columns that are new to it.
func (l *RowLists) extend(v *View, columns []Column, outputs int) {
	height := v.Rows
	if l.rows == nil {
		l.rows = Allocate[rowSpan](outputs*height + 1)
	}
	for number := len(l.levels); number < len(columns); number++ {
		c := &columns[number]
		level := indicatorLevel(c.values)
		if level == 0 && l.values == nil {
			l.values = slices.Repeat([]float64{1}, len(l.numbers)+1)
		}
		rows := l.rows[c.Output*height:]
		for k, i := range c.index {
			if rows[i].end == rows[i+1].start {
				l.layOut(v, columns[number:])
			}
			at := rows[i].end
			l.numbers[at], rows[i].end = uint16(number), at+1
			if l.values != nil {
				l.values[at] = c.values[k]
			}
		}
		if l.values != nil {
			level = 1
		}
		l.levels = append(l.levels, level)
	}
}

// layOut moves the lists to where each row has space for the coming columns, half
// as many entries again, and some room that doubles each time.
func (l *RowLists) layOut(v *View, coming []Column) {
	needs := make([]int32, len(l.rows))
	for k := range coming {
		for _, i := range coming[k].index {
			needs[coming[k].Output*v.Rows+int(i)]++
		}
	}
	l.room = max(2*l.room, leastRoom)
	if l.room > leastRoom && l.full == nil { // the pass for this pays only once lists grow long
		l.full = v.rowCounts()
	}
	total := 0
	for i, span := range l.rows[:len(l.rows)-1] {
		count := int(needs[i]) + span.end - span.start
		needs[i] = int32(count + count/2 + l.room)
		if l.full != nil {
			needs[i] = min(needs[i], l.full[i%v.Rows])
		}
		total += int(needs[i])
	}
	numbers, values := Allocate[uint16](total), l.values
	if values != nil {
		values = Allocate[float64](total)
	}
	start := 0
	for i, span := range l.rows {
		l.rows[i] = rowSpan{start, start + copy(numbers[start:], l.numbers[span.start:span.end])}
		if values != nil {
			copy(values[start:], l.values[span.start:span.end])
		}
		start += int(needs[i])
	}
	l.numbers, l.values = numbers, values
}

// rowCounts returns the most entries that each row has in the columns of a sparse view.
func (v *View) rowCounts() []int32 {
	counts := slices.Repeat([]int32{int32(len(v.centred))}, v.Rows)
	for _, i := range v.algebra.(sparseAlgebra).cells.index {
		counts[i]++
	}
	return counts
}

// multiply sets out to the weighted products of c with the leading columns, over their levels.
func (l *RowLists) multiply(c *Column, height int, weights, out []float64) {
	clear(out)
	// Each loop over a batch has one scattered read that nothing waits for, so their
	// cache misses overlap. Every row has a first entry, that of c at the latest.
	const batch = 128
	var spans [batch]rowSpan
	var factors, firstValues [batch]float64
	var firstNumbers [batch]uint16
	rows := l.rows[c.Output*height:]
	for first := 0; first < len(c.index); first += batch {
		index := c.index[first:min(len(c.index), first+batch)]
		for k, i := range index {
			spans[k] = rows[i]
		}
		copy(factors[:], c.values[first:])
		for k := 0; weights != nil && k < len(index); k++ {
			factors[k] *= weights[c.Output*height+int(index[k])]
		}
		for k := range index {
			firstNumbers[k] = l.numbers[spans[k].start]
		}
		if l.values == nil {
			for k, span := range spans[:len(index)] {
				out[firstNumbers[k]] += factors[k]
				addToListed(out, l.numbers[span.start+1:span.end], factors[k])
			}
			continue
		}
		for k := range index {
			firstValues[k] = l.values[spans[k].start]
		}
		for k, span := range spans[:len(index)] {
			out[firstNumbers[k]] += factors[k] * firstValues[k]
			addMultiples(out, l.numbers[span.start+1:span.end], l.values[span.start+1:span.end], factors[k])
		}
	}
}

func addToListed(out []float64, numbers []uint16, x float64) {
	for _, number := range numbers {
		if int(number) >= len(out) {
			return
		}
		out[number] += x
	}
}

func addMultiples(out []float64, numbers []uint16, values []float64, x float64) {
	values = values[:len(numbers)]
	for k, number := range numbers {
		if int(number) >= len(out) {
			return
		}
		out[number] += x * values[k]
	}
}
