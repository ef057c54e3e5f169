package sums

import (
	"cmp"
	"context"
	"math/bits"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Partition is some blocks. It is safe for concurrent use.
type Partition interface {
	// Len counts the blocks.
	Len() int
	// Read returns one, which may lie in the buffer until that is used again.
	Read(k int, buffer *Buffer) (*Block, error)
}

// A Buffer is memory for a [Partition] to read into.
type Buffer struct {
	words []int64
	folds []int32
}

func (b *Buffer) bytes(count int) []byte {
	b.words = vector.Sized(b.words, count/word+1)
	return view[byte](b.words)[:count]
}

// Blocks are a partition in memory.
type Blocks []*Block

// DecodeAll returns the blocks that follow one another in data.
func DecodeAll(data []byte) (all Blocks, err error) {
	for len(data) > 0 {
		var b *Block
		if b, data, err = Decode(data); err != nil {
			return nil, err
		}
		all = append(all, b)
	}
	return all, nil
}

// Len implements Partition.
func (all Blocks) Len() int { return len(all) }

// Read implements Partition.
func (all Blocks) Read(k int, _ *Buffer) (*Block, error) { return all[k], nil }

// A Pass is some queries that are answered in one reading. Their sums follow one another.
type Pass []*Query

// Size returns the number of its sums.
func (p Pass) Size() (size int) {
	for _, q := range p {
		size += q.Size()
	}
	return size
}

// Stripes returns how many runs of sums to keep apart for some blocks, so that threads
// can share the work. It depends on no number of threads, so neither does the result.
func (p Pass) Stripes(blocks int) int {
	const most, mostSums, sumsPerBlock = 64, 16 << 20, 4 << 10
	affordable := min(mostSums, sumsPerBlock*blocks) / p.Size()
	return min(blocks, 1<<(bits.Len(uint(min(most, max(2, affordable))))-1))
}

var workers = sync.Pool{New: func() any { return new(worker) }}

// Answer returns the sums over a partition.
func (p Pass) Answer(ctx context.Context, team *parallel.Team, rows Partition, stripes int) ([]float64, error) {
	tasks := make([]*task, len(p))
	for k, q := range p {
		var err error
		if tasks[k], err = newTask(q); err != nil {
			return nil, err
		}
	}
	parts, failures := make([][]float64, stripes), make([]error, stripes)
	team.For(stripes, func(_, stripe int) {
		w := workers.Get().(*worker)
		defer workers.Put(w)
		parts[stripe] = matrix.Allocate[float64](p.Size())
		for k := stripe; k < rows.Len() && failures[stripe] == nil; k += stripes {
			b, err := rows.Read(k, &w.buffer)
			if failures[stripe] = cmp.Or(ctx.Err(), err); failures[stripe] == nil {
				failures[stripe] = w.answer(b, tasks, parts[stripe])
			}
		}
	})
	for _, part := range parts[1:] {
		kernel.Axpy(1, part, parts[0])
	}
	return parts[0], cmp.Or(failures...)
}
