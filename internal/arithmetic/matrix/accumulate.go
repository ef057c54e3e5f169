package matrix

import (
	"context"
	"math"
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
	blockRows := r.blockRows()
	blocks := (r.X.rows + blockRows - 1) / blockRows
	partials := make([][]*Moments, r.partialCount(blocks))
	// Cores that share a block pass it from cache to cache, so each subteam has its own.
	subteams := min(len(partials), team.Size())
	if subteams == 2 && team.Size()%2 == 1 {
		subteams = 1
	}
	var next atomic.Int64
	team.For(subteams, func(_, _ int) {
		a := &accumulator{Rows: r, team: team, block: Vectors(columns, min(blockRows, r.X.rows)+lineCells*(r.Folds+1))}
		if subteams > 1 {
			a.team = parallel.NewTeam(team.Size() / subteams)
			defer a.team.Close()
		}
		for part := int(next.Add(1) - 1); part < len(partials); part = int(next.Add(1) - 1) {
			lo, hi := part*blocks/len(partials)*blockRows, (part+1)*blocks/len(partials)*blockRows
			partials[part] = a.sum(ctx, lo, min(hi, r.X.rows), blockRows)
		}
	})
	team.For(r.Folds, func(_, fold int) {
		var others []*Moments
		for _, part := range partials[1:] {
			others = append(others, part[fold])
		}
		partials[0][fold].Merge(others...)
		mirrorLower(partials[0][fold].Cross)
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return partials[0], r.check(partials[0])
}

// blockRows returns how many rows are multiplied at once. With the row that a
// segment adds, they fill whole cache lines.
func (r Rows) blockRows() int {
	const (
		blockCells  = 1 << 17 // 1 MiB, which stays in the cache while it is multiplied
		segmentRows = 256     // the least that outweigh a pass over a fold's cross-products
		mostRows    = 4096    // beyond which nothing is gained
	)
	columns := r.X.cols + len(r.Responses)
	return min(max(blockCells/columns, segmentRows*r.Folds), mostRows)&^(lineCells-1) - 1
}

// partialCount returns how many runs of blocks are summed apart. It depends on the shape alone.
func (r Rows) partialCount(blocks int) int {
	const (
		// A block this narrow has too little work to share, and partial sums of 2 MiB are cheap.
		narrowColumns, smallCells = 128, 1 << 18
		mostPartials              = 16
		leastBlocks               = 4  // for each partial sum, to outweigh merging it
		dataPerCell               = 64 // a second large partial sum must be this small beside the data
	)
	columns := r.X.cols + len(r.Responses)
	switch cells := r.Folds * columns * columns; {
	case columns <= narrowColumns && cells <= smallCells:
		return min(mostPartials, max(1, blocks/leastBlocks))
	case blocks >= 2*leastBlocks && dataPerCell*cells <= r.X.Stored():
		return 2
	}
	return 1
}

func mirrorLower(a [][]float64) {
	const tile = lineCells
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
	// By worker: the columns as they are read, and one sorted by fold.
	raw    []panel
	sorted [][]float64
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
	if a.raw == nil {
		a.raw, a.sorted = make([]panel, a.team.Size()), Vectors(a.team.Size(), len(a.block[0]))
	}
	a.team.Chunks(len(a.block), 2*lineCells, func(worker, first, end int) {
		predictors := a.X.cells.read(span(min(first, a.X.cols), min(end, a.X.cols)), lo, hi, &a.raw[worker])
		for j := first; j < end; j++ {
			if j < a.X.cols {
				a.pack(folds, j, predictors[j-first], a.sorted[worker])
			} else {
				a.pack(folds, j, a.Responses[j-a.X.cols][lo:hi], a.sorted[worker])
			}
		}
	})
	// A task is a band of the lower triangle. There are at least about four, and
	// none is wider than two of the kernel's own blocks.
	const step, widestBand = crossTile, 8 * crossTile
	band := min(widestBand, (len(a.block)/(4*step)+1)*step)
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
		end += (a.segments[fold].rows + lineCells) &^ (lineCells - 1)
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
		kernel.Prefetch(column)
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
