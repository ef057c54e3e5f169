package matrix

import (
	"slices"
	"sync"
	"unsafe"
	"weak"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

const (
	// A cache holds cacheCells, or one column in cacheShare if that is more. A scan
	// is several times slower on columns that it must decode, so a matrix whose
	// copy any machine can afford (512 MiB of float64) fits whole.
	cacheCells = 64 << 20
	cacheShare = 8

	// slabColumns is the most columns in one allocation. Long ones then get huge
	// pages, and yet a column in use keeps few others from being freed.
	slabColumns = 16
)

// A columnCache is the loader of a storage whose columns must be decoded. It
// keeps a bounded number of them, and drops the oldest. One that a solver still
// holds is found again through a weak pointer, so folds share a single copy of
// a working set of any size.
type columnCache[T kernel.Float] struct {
	rows, limit int
	decode      func(team *parallel.Team, list []int, columns [][]T)

	mutex   sync.Mutex
	kept    map[int][]T
	queue   []int // the keys of kept, oldest first
	dropped map[int]weak.Pointer[T]
}

// newColumnCache takes a function that fills columns with those of an increasing list.
func newColumnCache[T kernel.Float](rows, cols int, decode func(team *parallel.Team, list []int, columns [][]T)) *columnCache[T] {
	return &columnCache[T]{rows: rows, limit: max(cacheCells/max(1, rows), cols/cacheShare), decode: decode,
		kept: map[int][]T{}, dropped: map[int]weak.Pointer[T]{}}
}

func (c *columnCache[T]) limitTo(bytes int) {
	c.limit = bytes / int(unsafe.Sizeof(T(0))) / max(1, c.rows)
}

func (c *columnCache[T]) load(team *parallel.Team, list []int, required bool, columns []Column) {
	missing, room := c.lookUp(list, columns)
	if !required { // a pass over all columns must not push out those in use
		missing = missing[:min(len(missing), room)]
	}
	if len(missing) == 0 {
		return
	}
	decoded := make([][]T, 0, len(missing))
	for slab := range slices.Chunk(missing, slabColumns) {
		decoded = append(decoded, vectorsOf[T](len(slab), c.rows)...)
	}
	c.decode(team, missing, decoded)
	c.keep(missing, decoded)
	for k, j := range list {
		if at, found := slices.BinarySearch(missing, j); found {
			columns[k].entries = denseEntries(decoded[at])
		}
	}
}

// lookUp sets the columns that are at hand. It returns the numbers of the others
// in increasing order, and how many more can be kept.
func (c *columnCache[T]) lookUp(list []int, columns []Column) (missing []int, room int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for k, j := range list {
		if column := c.find(j); column != nil {
			columns[k].entries = denseEntries(column)
		} else {
			missing = append(missing, j)
		}
	}
	slices.Sort(missing)
	return slices.Compact(missing), c.limit - len(c.queue)
}

func (c *columnCache[T]) find(j int) []T {
	if column, ok := c.kept[j]; ok {
		return column
	}
	if first := c.dropped[j].Value(); first != nil {
		return unsafe.Slice(first, c.rows)
	}
	return nil
}

// keep takes in decoded columns. Where another goroutine was quicker, it puts
// that one's copy in their place.
func (c *columnCache[T]) keep(list []int, decoded [][]T) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for k, j := range list {
		if column := c.find(j); column != nil {
			decoded[k] = column
		} else {
			c.kept[j], c.queue = decoded[k], append(c.queue, j)
		}
	}
	for ; len(c.queue) > c.limit; c.queue = c.queue[1:] {
		oldest := c.queue[0]
		c.dropped[oldest] = weak.Make(&c.kept[oldest][0])
		delete(c.kept, oldest)
	}
}
