package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A sparsePacking cuts the rows into tiles. An index then takes 16 bits, and a
// tile's part of a vector stays near the core while every column passes over it.
type sparsePacking struct {
	view    *View
	outputs int
	plan    packedPlan

	tiles []sparseTile
	// place is, by column of the view, its number among the copies plus 1.
	place  []int32
	copied int // entries in all

	firstCell []int   // by output
	byCell    []int32 // the copy that each cell stands for
	tileCells [][]float32
	numbering numbering
	// lanes, if it has strips, multiplies each column by all outputs at once.
	lanes sparseLanes
}

// A sparseTile holds a segment of each copied column. Padding has the value 0 and
// the index of the gap after the tile.
type sparseTile struct {
	index    []uint16
	values   []float32
	starts   []uint32           // by copy, and then the end
	segments [][]kernel.Segment // of the selected columns, by output
}

// In dense cells, the time for an entry and for starting on a segment.
const packedEntryCost, segmentCost = 3, 15

func (sparseAlgebra) newPacking(v *View, outputs int) packing {
	s := &sparsePacking{view: v, outputs: outputs, place: make([]int32, v.Cols+1), firstCell: make([]int, outputs+1)}
	s.plan.tileRows, s.plan.tileGap = evenPieces(v.Rows, sparseTileRows), kernel.PackedAlign
	s.tiles = make([]sparseTile, (v.Rows+s.plan.tileRows-1)/s.plan.tileRows)
	s.plan.runLength = len(s.tiles) * (s.plan.tileRows + s.plan.tileGap)
	for t := range s.tiles {
		s.tiles[t] = sparseTile{starts: []uint32{0}, segments: make([][]kernel.Segment, outputs)}
	}
	s.tileCells = make([][]float32, len(s.tiles))
	return s
}

func (s *sparsePacking) bytes(columns []Column) (total int) {
	const entryBytes, startBytes, segmentBytes = 6, 4, 12 + 4 + 6*kernel.Packet/2 // with its cell and its padding
	s.numbering.reset(s.view)
	for i := range columns {
		s.numbering.of(&columns[i])
		total += segmentBytes*min(len(s.tiles), columns[i].Stored()) + startBytes*len(s.tiles)
	}
	for k := range s.numbering.distinct {
		total += entryBytes*s.numbering.distinct[k].Stored() + startBytes*len(s.tiles)
	}
	return total
}

func (s *sparsePacking) choose(columns []*Column, slots []int32) packedPlan {
	distinctEntries, entries := s.copyMissing(columns), 0
	for _, c := range columns {
		entries += c.Stored()
	}
	pieces := s.outputs
	s.plan.cost, s.lanes.strips = s.cost(entries, len(columns)), 0
	if cost := s.laneCost(distinctEntries); cost < s.plan.cost {
		s.plan.cost, pieces = cost, s.assignLanes(columns, slots)
	} else {
		s.assignCells(columns, slots)
	}
	s.view.Team.Chunks(len(s.tiles), taskCells/entryCost/len(columns), func(_, lo, hi int) {
		for t := lo; t < hi; t++ {
			s.tiles[t].list(s.byCell, s.firstCell)
			s.tileCells[t] = vector.Zeroed(s.tileCells[t], s.plan.cells) // no task sets the cell of an empty segment
		}
	})
	pieces *= len(s.tiles)
	s.plan.parts = partCount(pieces, s.plan.cost, float64(s.outputs*s.view.Rows)/4)
	s.plan.tasks = pieces * s.plan.parts
	return s.plan
}

func (s *sparsePacking) cost(entries, columns int) float64 {
	return float64(packedEntryCost*entries + segmentCost*min(entries, columns*len(s.tiles)))
}

// assignCells gives each column a cell, one output after another.
func (s *sparsePacking) assignCells(columns []*Column, slots []int32) {
	clear(s.firstCell)
	for i, c := range columns {
		slots[i] = int32(s.firstCell[c.Output+1])
		s.firstCell[c.Output+1]++
	}
	for output := range s.outputs {
		s.firstCell[output+1] += s.firstCell[output]
	}
	s.byCell = vector.Sized(s.byCell, len(columns))
	for i, c := range columns {
		slots[i] += int32(s.firstCell[c.Output])
		s.byCell[slots[i]] = s.place[c.number] - 1
	}
	s.plan.cells = len(columns)
}

// copyMissing numbers the columns, copies those that it lacks, and returns the entries of all.
// It starts afresh once most of the entries are those of other columns.
func (s *sparsePacking) copyMissing(columns []*Column) (wanted int) {
	s.numbering.reset(s.view)
	for _, c := range columns {
		s.numbering.of(c)
	}
	for k := range s.numbering.distinct {
		wanted += s.numbering.distinct[k].Stored()
	}
	if s.copied > 2*wanted {
		clear(s.place)
		s.copied = 0
		for t := range s.tiles {
			tile := &s.tiles[t]
			tile.index, tile.values, tile.starts = tile.index[:0], tile.values[:0], tile.starts[:1]
		}
	}
	var missing []*Column
	before := s.copied
	for k := range s.numbering.distinct {
		if c := &s.numbering.distinct[k]; s.place[c.number] == 0 {
			s.place[c.number] = int32(len(s.tiles[0].starts) + len(missing))
			missing, s.copied = append(missing, c), s.copied+c.Stored()
		}
	}
	s.view.Team.Chunks(len(s.tiles), len(s.tiles)*taskCells/entryCost/(s.copied-before+1), func(_, lo, hi int) {
		for _, c := range missing {
			at, _ := slices.BinarySearch(c.index, int32(lo*s.plan.tileRows))
			for t := lo; t < hi; t++ {
				at = s.tiles[t].copy(s.view, c, at, t*s.plan.tileRows, s.plan.tileRows)
			}
		}
	})
	return wanted
}

// copy appends the entries of c, from at on, that are in the tile, and returns the next one.
func (t *sparseTile) copy(v *View, c *Column, at, firstRow, height int) int {
	most := min(len(c.index)-at, height) + kernel.Packet
	t.index, t.values = vector.Grown(t.index, most), vector.Grown(t.values, most)
	for scale := c.scale / v.Norm(c.number); at < len(c.index) && int(c.index[at]) < firstRow+height; at++ {
		if i := int(c.index[at]); v.Weights == nil || v.Weights[i] > 0 {
			t.index, t.values = append(t.index, uint16(i-firstRow)), append(t.values, float32(c.values[at]*scale))
		}
	}
	for len(t.index)%kernel.Packet != 0 {
		t.index, t.values = append(t.index, uint16(height)), append(t.values, 0)
	}
	t.starts = append(t.starts, uint32(len(t.index)))
	return at
}

// list finds the segments of the selected columns.
func (t *sparseTile) list(byCell []int32, firstCell []int) {
	for output := range t.segments {
		segments := t.segments[output][:0]
		for cell := firstCell[output]; cell < firstCell[output+1]; cell++ {
			if first, end := t.starts[byCell[cell]], t.starts[byCell[cell]+1]; end > first {
				segments = append(segments, kernel.Segment{first, end, uint32(cell)})
			}
		}
		t.segments[output] = segments
	}
}

// task returns one part of an output's segments in a tile, and the tile's piece of that run.
func (s *sparsePacking) task(number int, runs [][]float32) (tile int, segments []kernel.Segment, piece []float32) {
	part, output := number%s.plan.parts, number/s.plan.parts%s.outputs
	tile, height := number/s.plan.parts/s.outputs, s.plan.tileRows+s.plan.tileGap
	segments = s.tiles[tile].segments[output]
	return tile, segments[part*len(segments)/s.plan.parts : (part+1)*len(segments)/s.plan.parts], runs[output][tile*height:][:height]
}

func (s *sparsePacking) combine(worker, task int, cells []float32, runs [][]float32) {
	if s.lanes.strips > 0 {
		s.combineLanes(worker, task, cells, runs)
		return
	}
	tile, segments, piece := s.task(task, runs)
	kernel.SegmentCombine(segments, s.tiles[tile].index, s.tiles[tile].values, piece, cells)
}

func (s *sparsePacking) dots(runs [][]float32, cells []float32) {
	s.view.Team.For(s.plan.tasks, func(worker, task int) {
		if s.lanes.strips > 0 {
			s.dotLanes(worker, task, runs)
			return
		}
		tile, segments, piece := s.task(task, runs)
		kernel.SegmentDots(segments, s.tiles[tile].index, s.tiles[tile].values, piece, s.tileCells[tile])
	})
	sumTiles(s.tileCells, cells)
}
