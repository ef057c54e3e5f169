package matrix

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// sparseLanes puts a strip of the outputs side by side in the lanes of a register, so
// that one pass over a sparse column serves them all. The cells go by strip, column and lane.
type sparseLanes struct {
	strips int
	rows   [][]float32 // by worker: a tile of a strip
}

// A pass in lanes takes laneSlowdown times a plain one, and laying an entry of a run in its lane costs interleaveCost.
const laneSlowdown, interleaveCost = 1.5, 6

func (s *sparsePacking) stripCount() int { return (s.outputs + kernel.Lanes - 1) / kernel.Lanes }

// laneCost returns that of a product with the numbered columns, which have that many entries.
func (s *sparsePacking) laneCost(entries int) float64 {
	if s.outputs == 1 {
		return math.Inf(1)
	}
	return laneSlowdown*float64(s.stripCount())*s.cost(entries, len(s.numbering.distinct)) + float64(interleaveCost*s.outputs*s.view.Rows)
}

// assignLanes lists the numbered columns as the first output's, and returns the number of strips.
func (s *sparsePacking) assignLanes(columns []*Column, slots []int32) int {
	distinct := s.numbering.distinct
	s.byCell = vector.Sized(s.byCell, len(distinct))
	for k := range distinct {
		s.byCell[k] = s.place[distinct[k].number] - 1
	}
	for output := range s.outputs {
		s.firstCell[output+1] = len(distinct)
	}
	for i, c := range columns {
		slots[i] = int32((c.Output/kernel.Lanes*len(distinct)+s.numbering.of(c))*kernel.Lanes + c.Output%kernel.Lanes)
	}
	if s.lanes.rows == nil {
		s.lanes.rows = vectorsOf[float32](s.view.Team.Size(), (s.plan.tileRows+s.plan.tileGap)*kernel.Lanes)
	}
	s.lanes.strips = s.stripCount()
	s.plan.cells = s.lanes.strips * len(distinct) * kernel.Lanes
	return s.lanes.strips
}

// A laneTask is one part of the columns, on one tile and one strip.
type laneTask struct {
	tile, firstCell int
	segments        []kernel.Segment
	lo, hi          int // of the tile in a run
	runs            [][]float32
}

func (s *sparsePacking) laneTask(number int, runs [][]float32) laneTask {
	parts, strips := s.plan.parts, s.lanes.strips
	part, strip, tile := number%parts, number/parts%strips, number/parts/strips
	all, lo := s.tiles[tile].segments[0], tile*(s.plan.tileRows+s.plan.tileGap)
	return laneTask{tile: tile, firstCell: strip * s.plan.cells / strips, segments: all[part*len(all)/parts : (part+1)*len(all)/parts],
		lo: lo, hi: lo + s.plan.tileRows, runs: runs[strip*kernel.Lanes : min(s.outputs, (strip+1)*kernel.Lanes)]}
}

func (s *sparsePacking) combineLanes(worker, task int, cells []float32, runs [][]float32) {
	t, rows := s.laneTask(task, runs), s.lanes.rows[worker]
	clear(rows)
	kernel.LaneCombine(t.segments, s.tiles[t.tile].index, s.tiles[t.tile].values, rows, cells[t.firstCell:])
	for lane, run := range t.runs {
		piece := run[t.lo:t.hi]
		for i := range piece {
			piece[i] = rows[i*kernel.Lanes+lane]
		}
	}
}

func (s *sparsePacking) dotLanes(worker, task int, runs [][]float32) {
	t, rows := s.laneTask(task, runs), s.lanes.rows[worker]
	clear(rows)
	for lane, run := range t.runs {
		for i, x := range run[t.lo:t.hi] {
			rows[i*kernel.Lanes+lane] = x
		}
	}
	kernel.LaneDots(t.segments, s.tiles[t.tile].index, s.tiles[t.tile].values, rows, s.tileCells[t.tile][t.firstCell:])
}
