package sums

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Sample is one row, at random, of each run of Stride, for the first Size runs.
type Sample struct{ Stride, Size int }

// MaxSample is the most rows that stand in for all where a sum will not do, as for a median.
const MaxSample = 1 << 18

// SampleOf returns that of so many rows, which is all of them up to MaxSample.
func SampleOf(rows int) Sample {
	stride := max(1, (rows+MaxSample-1)/MaxSample)
	return Sample{stride, rows / stride}
}

// place returns a row's in the sample, if it has one.
func (s Sample) place(row int) (at int, sampled bool) {
	const golden = 0x9e3779b97f4a7c15 // its multiples fall in step with no pattern in the rows
	at = row / s.Stride
	return at, at < s.Size && row%s.Stride == int((uint64(at)*golden>>32)*uint64(s.Stride)>>32)
}

// A Census is what a fit must know of some rows before its first pass.
type Census struct {
	Rows, Features, Outputs int
	// Counts has that of each fold with a row of positive weight.
	// Weighted has the number of such rows, which trials do not multiply.
	Counts   map[int]family.Count
	Weighted map[int]int
	// Kept lists the rows of the sample, in order. Among them, for each fold, is also the
	// first row of each kind, so that no class is missed for being rare.
	Kept []Row
	// Several is set if the response is Responses. The others say which columns it has.
	Several, Offset, Trials bool
}

func newCensus() *Census { return &Census{Counts: map[int]family.Count{}, Weighted: map[int]int{}} }

// A Row is one of a pooled response.
type Row struct {
	Y                      []float64
	Weight, Offset, Trials float64
	Fold                   int
	// Kind is twice the class, or 1 for a row of trials with both outcomes. Without classes, it is 1 if Y is positive.
	Kind    int
	Sampled bool
}

// MaxFolds bounds the work of a pass.
const MaxFolds = 1000

// Survey checks the response of a partition, and takes its census. Rows in errors are counted from origin.
func Survey(ctx context.Context, rows Partition, f family.Family, sample Sample, origin int) (*Census, error) {
	c, seen := newCensus(), map[[2]int]bool{}
	var buffer Buffer
	for k := 0; k < rows.Len() && ctx.Err() == nil; k++ {
		b, err := rows.Read(k, &buffer)
		if err != nil {
			return nil, err
		}
		outputs, err := b.Response.CheckPart(f, b.X.Rows)
		if refusal, ok := errors.AsType[*message.Refusal](err); ok && refusal.Row >= 0 {
			moved := *refusal
			moved.Row += b.First - origin
			return nil, moved.Err()
		} else if err != nil {
			return nil, err
		}
		c.Features, c.Outputs = b.X.Cols, max(c.Outputs, outputs)
		if c.add(b, f.Traits().Target.Classifies(), sample, seen); len(c.Counts) > MaxFolds {
			return nil, errFolds()
		}
	}
	return c, ctx.Err()
}

func errFolds() error {
	return message.BadOption(setting.FoldOf, "a fit by passes takes at most %d folds", MaxFolds)
}

func (c *Census) add(b *Block, classes bool, sample Sample, seen map[[2]int]bool) {
	r := b.Response.Pooled()
	c.Rows, c.Several, c.Offset, c.Trials = c.Rows+b.X.Rows, r.Responses != nil, c.Offset || r.Offset != nil, r.Trials != nil
	byFold, columns := map[int][]int{}, r.Columns()
	for i, y := range columns[0] {
		row := Row{Weight: r.Weight(i), Fold: b.fold(i)}
		if classes {
			row.Kind = int(math.Floor(y) + math.Ceil(y))
		} else if y > 0 {
			row.Kind = 1
		}
		if row.Weight > 0 {
			byFold[row.Fold] = append(byFold[row.Fold], i)
		}
		if _, row.Sampled = sample.place(b.First + i); !row.isNews(seen) {
			continue
		}
		for _, y := range columns {
			row.Y = append(row.Y, y[i])
		}
		if r.Offset != nil {
			row.Offset = r.Offset[i]
		}
		if r.Trials != nil {
			row.Trials = r.Trials[i]
		}
		c.Kept = append(c.Kept, row)
	}
	for fold, rows := range byFold {
		c.count(fold, r.Subset(rows).Count(), len(rows))
	}
}

// isNews reports whether a row is to be kept, and notes its kind.
func (row *Row) isNews(seen map[[2]int]bool) bool {
	key := [2]int{row.Fold, row.Kind}
	if row.Weight == 0 || seen[key] {
		return row.Sampled
	}
	seen[key] = true
	return true
}

func (c *Census) count(fold int, more family.Count, rows int) {
	count := c.Counts[fold]
	count.Merge(more)
	c.Counts[fold], c.Weighted[fold] = count, c.Weighted[fold]+rows
}

// Join returns the census of partitions that follow one another.
func Join(parts []*Census) (*Census, error) {
	c, seen := newCensus(), map[[2]int]bool{}
	for _, part := range parts {
		if c.Rows > 0 && part.Features != c.Features {
			return nil, message.BadData(setting.X, -1, -1, "there are %d columns, and the rows before had %d", part.Features, c.Features)
		}
		c.Rows, c.Features, c.Outputs = c.Rows+part.Rows, part.Features, max(c.Outputs, part.Outputs)
		c.Several, c.Offset, c.Trials = part.Several, c.Offset || part.Offset, part.Trials
		for fold, count := range part.Counts {
			c.count(fold, count, part.Weighted[fold])
		}
		for _, row := range part.Kept {
			if row.isNews(seen) {
				c.Kept = append(c.Kept, row)
			}
		}
	}
	if len(c.Counts) > MaxFolds {
		return nil, errFolds()
	}
	return c, nil
}

// Labels lists the folds in order.
func (c *Census) Labels() []int { return slices.Sorted(maps.Keys(c.Counts)) }

// Response returns the kept rows that pass a test, and their folds' labels.
func (c *Census) Response(wanted func(*Row) bool) (r *family.Response, foldOf []int) {
	r = &family.Response{Responses: make([][]float64, len(c.Kept[0].Y))}
	for i := range c.Kept {
		if row := &c.Kept[i]; wanted(row) {
			for k, y := range row.Y {
				r.Responses[k] = append(r.Responses[k], y)
			}
			r.Weights, r.Offset, r.Trials, foldOf = append(r.Weights, row.Weight), append(r.Offset, row.Offset), append(r.Trials, row.Trials), append(foldOf, row.Fold)
		}
	}
	if !c.Several {
		r.Y, r.Responses = r.Responses[0], nil
	}
	if !c.Offset {
		r.Offset = nil
	}
	if !c.Trials {
		r.Trials = nil
	}
	if !c.Trials && vector.MaxAbs(r.Weights) == 1 && slices.Min(r.Weights) == 1 {
		r.Weights = nil
	}
	return r, foldOf
}
