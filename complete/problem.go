package complete

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// The solvers see the matrix upright, transposed if need be, so that they
// decompose and gather from its smaller side. A line is a row or a column.
const (
	long  = 0
	short = 1
)

// An axis groups the observed cells by the lines of one side.
type axis struct {
	start    []int   // line i has the cells start[i] to start[i+1]
	other    []int32 // each cell's line on the other side, increasing within a line
	residual []float64
	cuts     []int // task t takes the lines cuts[t] to cuts[t+1]
}

func (a *axis) lines() int { return len(a.start) - 1 }

// A problem is the observed cells, centred and scaled to about 1.
type problem struct {
	team        *parallel.Team
	axes        [2]axis
	value       []float64 // (cell - mean)/scale, in the order of the long axis
	source      []int32   // where each cell of the short axis is on the long one
	mean, scale float64
	centred     bool
	rowSide     int // the side that the caller's rows are on
	ids         [2][]string
	duplicates  int
}

func newProblem(team *parallel.Team, m Matrix, centred bool) *problem {
	p := &problem{team: team, centred: centred, scale: 1}
	if m.Rows < m.Columns {
		p.rowSide = short
	}
	p.ids[p.rowSide], p.ids[1-p.rowSide] = m.RowIDs, m.ColumnIDs
	upright := func(k int) (int, int) {
		if p.rowSide == short {
			return m.Cells[k].Column, m.Cells[k].Row
		}
		return m.Cells[k].Row, m.Cells[k].Column
	}
	start, order := groupBy(len(m.Cells), max(m.Rows, m.Columns), func(k int) int { i, _ := upright(k); return i })

	type entry struct {
		other int
		value float64
	}
	var line []entry
	a := &p.axes[long]
	a.start, a.other = make([]int, len(start)), make([]int32, 0, len(order))
	p.value = make([]float64, 0, len(order))
	for i := range a.lines() {
		line = line[:0]
		for _, k := range order[start[i]:start[i+1]] {
			_, j := upright(int(k))
			line = append(line, entry{j, m.Cells[k].Value})
		}
		// Ordering repeats by value makes their mean independent of input order.
		slices.SortFunc(line, func(x, y entry) int { return cmp.Or(x.other-y.other, cmp.Compare(x.value, y.value)) })
		copies := 0.0
		for k, e := range line {
			if k == 0 || e.other != line[k-1].other {
				a.other, p.value, copies = append(a.other, int32(e.other)), append(p.value, 0), 0
			}
			copies++
			mean := &p.value[len(p.value)-1]
			*mean += (e.value - *mean) / copies
		}
		a.start[i+1] = len(p.value)
	}
	p.duplicates = len(m.Cells) - len(p.value)
	p.centre()
	p.normalize()
	p.index(min(m.Rows, m.Columns))
	return p
}

// groupBy sorts the items 0 to count-1 stably by their keys: those of group g
// are order[start[g]:start[g+1]].
func groupBy(count, groups int, key func(item int) int) (start []int, order []int32) {
	start, order = make([]int, groups+1), make([]int32, count)
	for k := range count {
		start[key(k)+1]++
	}
	for g := range groups {
		start[g+1] += start[g]
	}
	next := slices.Clone(start)
	for k := range count {
		g := key(k)
		order[next[g]] = int32(k)
		next[g]++
	}
	return start, order
}

// centre takes two passes, so that equal values become exactly 0.
func (p *problem) centre() {
	if !p.centred {
		return
	}
	sum, _ := kernel.ShiftedSums(p.value, nil, p.value[0])
	shift := p.value[0] + sum/float64(len(p.value))
	kernel.Affine(p.value, p.value, shift, 1)
	p.mean += shift * p.scale
}

// normalize divides by a power of two, which is exact.
func (p *problem) normalize() {
	lo, hi := kernel.Range(p.value)
	_, exponent := math.Frexp(max(-lo, hi))
	p.scale = math.Ldexp(1, max(exponent, -1000))
	vector.Scale(p.value, 1/p.scale, p.value)
}

// index builds the short axis from the long one, and cuts both into tasks.
func (p *problem) index(shortLines int) {
	l, s := &p.axes[long], &p.axes[short]
	s.start, p.source = groupBy(len(l.other), shortLines, func(k int) int { return int(l.other[k]) })
	s.other = make([]int32, len(l.other))
	next := slices.Clone(s.start)
	for i := range l.lines() {
		for _, j := range l.other[l.start[i]:l.start[i+1]] {
			s.other[next[j]] = int32(i)
			next[j]++
		}
	}
	const taskCost, lineCost = 4096, 4 // in cells
	for _, a := range []*axis{l, s} {
		a.residual, a.cuts = matrix.Allocate[float64](len(a.other)), []int{0}
		for i, from := 1, 0; i <= a.lines(); i++ {
			if i == a.lines() || a.start[i]-a.start[from]+lineCost*(i-from) >= taskCost {
				a.cuts, from = append(a.cuts, i), i
			}
		}
	}
}
