package quantile

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// This file chooses what goes into a tableau. A poor choice costs another round, and never accuracy.

// A window picks the rows that lie nearest to the fit, and holds the tableau's memory.
type window struct {
	// size is about how many to pick. passed counts the rows that have changed sides in this solve.
	size, passed int
	// margin is the size for each row that passes, which rises whenever it proves too small.
	margin     float64
	overrun    bool
	picked     []int
	sample     []float64
	all, exact []float64
}

func (w *window) begin(s *simplex, near bool) {
	w.margin = max(w.margin, leastMargin)
	w.size = int(w.margin*float64(w.passed)) + rowsPerExact*len(s.exact) + spareRows
	if !near {
		w.size = len(s.usable)
	}
	w.passed, w.overrun = 0, false
}

// review follows a round, which overran if a row outside the window should have stopped it.
func (w *window) review(passed int, overran bool) {
	if !w.overrun {
		w.passed += passed
	}
	if overran {
		w.size, w.overrun = min(2*w.size, math.MaxInt32), true
	}
}

func (w *window) end() {
	if w.margin *= marginDecay; w.overrun {
		w.margin *= marginGrowth
	}
}

// rows returns the window, in increasing order. Its edge comes from a sample of the residuals.
func (w *window) rows(s *simplex) []int {
	if w.size > len(s.usable)*3/4 {
		return s.usable
	}
	stride := max(1, w.size/sampledRows) | 1
	w.sample = w.sample[:0]
	for at := 0; at < len(s.usable); at += stride {
		w.sample = append(w.sample, math.Abs(s.residual[s.usable[at]]))
	}
	slices.Sort(w.sample)
	edge := w.sample[w.size/stride]
	w.picked = w.picked[:0]
	for _, i := range s.usable {
		if math.Abs(s.residual[i]) <= edge || s.side[i] == 0 {
			w.picked = append(w.picked, i)
		}
	}
	return w.picked
}

func (w *window) cells(columns, rows int) [][]float64 { return cut(&w.all, columns, rows) }

func (w *window) exactCells(rows, columns int) [][]float64 { return cut(&w.exact, rows, columns) }

// cut returns count vectors of any values from the memory, which it enlarges if need be.
func cut(memory *[]float64, count, length int) [][]float64 {
	if len(*memory) < count*length {
		*memory = make([]float64, count*length*5/4)
	}
	vectors := make([][]float64, count)
	for k := range vectors {
		vectors[k] = (*memory)[k*length:][:length:length]
	}
	return vectors
}

// scan brings the gradient up to date. It is exact wherever it may reach the threshold.
func (s *simplex) scan() {
	p := s.x.Cols
	if !s.scanned {
		s.x.Scan(s.dual, nil, s.gradient[:p], s.slack[:p])
		s.gradient[p], s.scanned = kernel.Sum(s.dual), true
	}
	var doubtful []int
	for j, slack := range s.slack {
		if c := &s.coefficients[j]; slack > 0 && c.lower < c.upper && (c.value != 0 || math.Abs(s.gradient[j])+slack >= c.threshold) {
			doubtful = append(doubtful, j)
		}
	}
	exact := make([]float64, len(doubtful))
	s.x.Dots(s.x.Columns(doubtful), s.dual, exact)
	for at, j := range doubtful {
		s.gradient[j], s.slack[j] = exact[at], 0
	}
}

// chooseColumns returns those in use and the ones nearest to entering, in increasing
// order. It reports whether any column at rest can lower the objective.
func (s *simplex) chooseColumns() (columns []int, pulled bool) {
	s.scan()
	type candidate struct {
		column int
		excess float64
	}
	var candidates []candidate
	for j, g := range s.gradient {
		c := &s.coefficients[j]
		if c.moves || c.lower == c.upper || c.value == 0 && math.Abs(g) < nearShare*c.threshold {
			continue
		}
		rate, _ := c.pull(g)
		pulled = pulled || rate*s.unit[j] > orthogonalLevel*s.dualSize
		if c.value == 0 {
			if rate == 0 { // a limit may be what holds it
				rate = -math.Abs(c.threshold - math.Abs(g))
			}
			candidates = append(candidates, candidate{j, rate * s.unit[j]})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.excess, a.excess), a.column-b.column) })
	columns = vector.Grown(slices.Clone(s.used), len(candidates))
	for _, c := range candidates[:min(len(candidates), spareColumns+len(s.used))] {
		columns = append(columns, c.column)
	}
	slices.Sort(columns)
	return columns, pulled
}
