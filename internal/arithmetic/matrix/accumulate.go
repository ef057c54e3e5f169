package matrix

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Rows are observations to be summarized.
type Rows struct {
	X         *Matrix
	Responses [][]float64
	Weights   []float64 // nil for ones
	FoldOf    []int     // from 0 to below Folds; nil for a single fold
	Folds     int
}

// Moments returns the moments of each fold, in one pass. It reports a cell that
// is not finite as a *ValueError.
func (r Rows) Moments(ctx context.Context, team *parallel.Team) ([]*Moments, error) {
	r.Folds = max(r.Folds, 1)
	columns := r.X.cols + len(r.Responses)
	blockRows := min(max((1<<17)/columns, 256*min(r.Folds, 16)), 4096)&^7 - 1
	blocks := (r.X.rows + blockRows - 1) / blockRows
	lanes := make([][]*Moments, r.laneCount(blocks))
	// Cores that share a block pass it from cache to cache, so each crew has its own.
	crews := min(len(lanes), team.Size())
	if crews == 2 && team.Size()%2 == 1 {
		crews = 1
	}
	var next atomic.Int64
	team.For(crews, func(_, _ int) {
		a := &accumulator{Rows: r, team: team, block: Vectors(columns, min(blockRows, r.X.rows)+8*r.Folds+8)}
		if crews > 1 {
			a.team = parallel.NewTeam(team.Size() / crews)
			defer a.team.Close()
		}
		for lane := int(next.Add(1) - 1); lane < len(lanes); lane = int(next.Add(1) - 1) {
			lo, hi := lane*blocks/len(lanes)*blockRows, (lane+1)*blocks/len(lanes)*blockRows
			lanes[lane] = a.sum(ctx, lo, min(hi, r.X.rows), blockRows)
		}
	})
	team.For(r.Folds, func(_, fold int) {
		var others []*Moments
		for _, lane := range lanes[1:] {
			others = append(others, lane[fold])
		}
		lanes[0][fold].Merge(others...)
		mirrorLower(lanes[0][fold].Cross)
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return lanes[0], r.check(lanes[0])
}

// laneCount returns how many runs of blocks are summed apart. It depends on the shape alone.
func (r Rows) laneCount(blocks int) int {
	columns := r.X.cols + len(r.Responses)
	switch cells := r.Folds * columns * columns; {
	case columns <= 128 && cells <= 1<<18:
		return min(16, max(1, blocks/4))
	case blocks >= 8 && 64*cells <= r.X.Stored():
		return 2
	}
	return 1
}

func mirrorLower(a [][]float64) {
	const tile = 8
	for lo := 0; lo < len(a); lo += tile {
		for j := range a[:min(len(a), lo+tile)] {
			for i := max(lo, j+1); i < min(len(a), lo+tile); i++ {
				a[j][i] = a[i][j]
			}
		}
	}
}

// check looks at the cells of every column whose moments are out of range.
func (r Rows) check(folds []*Moments) error {
	var unweighted []int // rows that the moments did not see
	for i, w := range r.Weights {
		if w == 0 {
			unweighted = append(unweighted, i)
		}
	}
	for j := range r.X.cols {
		for _, i := range unweighted {
			if err := r.X.CheckRow(i, []int{j}); err != nil {
				return err
			}
		}
		var weight, squares, mean float64
		for _, m := range folds {
			if m.Weight > 0 && weight > 0 {
				squares += (m.Mean[j] - mean) * (m.Mean[j] - mean) * m.Weight
			} else if m.Weight > 0 {
				mean = m.Mean[j]
			}
			weight, squares = weight+m.Weight, squares+m.Cross[j][j]
		}
		if deviation := math.Sqrt(squares / weight); weight > 0 && !usable(deviation) {
			if err := r.X.diagnose(j, r.Weights, mean, deviation); err != nil {
				return err
			}
		}
	}
	return nil
}

// An accumulator adds blocks of rows to moments. In its block each fold has a
// segment: the rows about their own mean, times the roots of their weights,
// then one row whose products account for the move of the running mean.
type accumulator struct {
	Rows
	team     *parallel.Team
	block    [][]float64
	segments []segment
	// places holds where each row goes in the block, unless they all stay in order.
	places []int32
	raw    [][][]float64 // by worker: columns read from a matrix that is not column-major, then one sorted by fold
}

type segment struct {
	at, rows       int // in the block
	weights, roots []float64
	weight         float64
}

// sum returns the lower triangles of the moments of rows lo to hi, by fold.
func (a *accumulator) sum(ctx context.Context, lo, hi, blockRows int) (folds []*Moments) {
	for range a.Folds {
		folds = append(folds, NewMoments(len(a.block)))
	}
	for ; lo < hi && ctx.Err() == nil; lo += blockRows {
		a.add(folds, lo, min(hi, lo+blockRows))
	}
	return folds
}

func (a *accumulator) add(folds []*Moments, lo, hi int) {
	a.divide(lo, hi)
	const panel = 16
	if a.raw == nil {
		a.raw = make([][][]float64, a.team.Size())
	}
	a.team.Chunks(len(a.block), panel, func(worker, first, end int) {
		if a.raw[worker] == nil {
			a.raw[worker] = Vectors(panel+1, len(a.block[0]))
		}
		predictors := a.X.readBlock(min(first, a.X.cols), min(end, a.X.cols), lo, hi, a.raw[worker])
		for j := first; j < end; j++ {
			if j < a.X.cols {
				a.pack(folds, j, predictors[j-first], a.raw[worker][panel])
			} else {
				a.pack(folds, j, a.Responses[j-a.X.cols][lo:hi], a.raw[worker][panel])
			}
		}
	})
	const step = 12
	band := min(96, (len(a.block)/(4*step)+1)*step)
	bands := (len(a.block) + band - 1) / band
	a.team.For(bands*a.Folds, func(_, task int) {
		s, cross := &a.segments[task/bands], folds[task/bands].Cross
		first := (bands - 1 - task%bands) * band // the longest bands go first
		end := min(len(a.block), first+band)
		if s.rows == 0 {
			return
		}
		kernel.Cross(a.block[first:end], a.block[:first], s.at, s.at+s.rows+1, cross[first:end], 0)
		for i := first; i < end; i += step {
			stop := min(end, i+step)
			kernel.Cross(a.block[i:stop], a.block[first:stop], s.at, s.at+s.rows+1, cross[i:stop], first)
		}
	})
	for fold, s := range a.segments {
		folds[fold].Weight += s.weight
	}
}

// divide deals the rows of positive weight to their folds' segments.
func (a *accumulator) divide(lo, hi int) {
	if a.segments == nil {
		a.segments = make([]segment, a.Folds)
	}
	for fold, s := range a.segments {
		a.segments[fold] = segment{weights: s.weights[:0], roots: s.roots[:0]}
	}
	a.places = a.places[:0]
	for i := lo; i < hi; i++ {
		s, w := a.segmentOf(i), 1.0
		a.places = append(a.places, int32(s.rows))
		if a.Weights != nil {
			if w = a.Weights[i]; w == 0 {
				continue
			}
			s.weights, s.roots = append(s.weights, w), append(s.roots, math.Sqrt(w))
		}
		s.rows, s.weight = s.rows+1, s.weight+w
	}
	end := 0
	for fold := range a.segments {
		a.segments[fold].at = end
		end += (a.segments[fold].rows + 8) &^ 7
	}
	for i := lo; i < hi; i++ {
		if a.places[i-lo] += int32(a.segmentOf(i).at); a.Weights != nil && a.Weights[i] == 0 {
			a.places[i-lo] = int32(end) // past every segment
		}
	}
	if a.segmentOf(lo).rows == hi-lo {
		a.places = a.places[:0]
	}
}

func (a *accumulator) segmentOf(row int) *segment {
	if a.FoldOf == nil {
		return &a.segments[0]
	}
	return &a.segments[a.FoldOf[row]]
}

func (a *accumulator) pack(folds []*Moments, j int, column, sorted []float64) {
	if len(a.places) > 0 {
		kernel.Range(column) // it prefetches
		scatterTo(sorted, a.places, column)
	}
	for fold := range a.segments {
		s, m := &a.segments[fold], folds[fold]
		if s.rows == 0 {
			continue
		}
		packed, values := a.block[j][s.at:][:s.rows], column
		if len(a.places) > 0 {
			values = sorted[s.at:][:s.rows]
		}
		mean, _ := centredMoments(values, s.weights, values[0], s.weight)
		kernel.Affine(packed, values, mean, 1)
		if s.roots != nil {
			kernel.Mul(packed, packed, s.roots)
		}
		share := s.weight / (m.Weight + s.weight)
		a.block[j][s.at+s.rows] = math.Sqrt(m.Weight*share) * (mean - m.Mean[j])
		m.Mean[j] += share * (mean - m.Mean[j])
	}
}

func scatterTo(dst []float64, places []int32, values []float64) {
	values = values[:len(places)]
	for i, place := range places {
		dst[place] = values[i]
	}
}

// readBlock returns rows lo to hi of columns first to end, in buffers if they
// are not contiguous in the matrix.
func (m *Matrix) readBlock(first, end, lo, hi int, buffers [][]float64) [][]float64 {
	columns := make([][]float64, end-first)
	for k := range columns {
		columns[k] = buffers[k][:hi-lo]
		switch m.layout {
		case ColumnMajor:
			columns[k] = m.values[(first+k)*m.stride+lo:][:hi-lo]
		case Sparse:
			clear(columns[k])
			index, values := m.sparseColumn(first + k)
			for at, _ := slices.BinarySearch(index, int32(lo)); at < len(index) && int(index[at]) < hi; at++ {
				columns[k][int(index[at])-lo] = values[at]
			}
		}
	}
	if m.layout == RowMajor && first < end {
		kernel.Transpose(columns, 0, m.values[lo*m.stride+first:], m.stride, hi-lo)
	}
	return columns
}
