package sums

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/scratch"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
)

// A Spool is a partition in a temporary file. The zero value is empty.
type Spool struct {
	Rows   int
	file   *scratch.File
	blocks []span
}

type span struct {
	offset int64
	size   int
}

// Add appends rows as [Pack] takes them. After an error the spool holds what it did before.
func (s *Spool) Add(ctx context.Context, x *matrix.Matrix, r *family.Response, foldOf []int) (err error) {
	if s.file == nil {
		if s.file, err = scratch.Create(); err != nil {
			return err
		}
	}
	blocks := s.blocks
	err = Pack(tile.RowsOf(x), r, foldOf, s.Rows, func(encoded []byte) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		blocks = append(blocks, span{s.file.Size(), len(encoded)})
		_, err := s.file.Write(encoded)
		return err
	})
	if err == nil {
		s.blocks, s.Rows = blocks, s.Rows+r.Rows()
	}
	return err
}

// Size returns that of the file.
func (s *Spool) Size() int64 {
	if s.file == nil {
		return 0
	}
	return s.file.Size()
}

// Close empties the spool, and gives back its file.
func (s *Spool) Close() error {
	file := s.file
	if *s = (Spool{}); file == nil {
		return nil
	}
	return file.Close()
}

// Len implements Partition.
func (s *Spool) Len() int { return len(s.blocks) }

// Read implements Partition.
func (s *Spool) Read(k int, buffer *Buffer) (*Block, error) {
	data := buffer.bytes(s.blocks[k].size)
	if _, err := s.file.ReadAt(data, s.blocks[k].offset); err != nil {
		return nil, err
	}
	b, _, err := Decode(data)
	return b, err
}

// Relabelled is a partition of all the rows, with other folds than their own.
type Relabelled struct {
	Partition
	// Folds has a label for each row, or is nil to put all in one.
	Folds []uint16
}

// Read implements Partition.
func (r Relabelled) Read(k int, buffer *Buffer) (*Block, error) {
	b, err := r.Partition.Read(k, buffer)
	if err != nil {
		return nil, err
	}
	b = new(*b)
	if b.Folds = nil; r.Folds != nil {
		buffer.folds = vector.Sized(buffer.folds, b.X.Rows)
		for i, label := range r.Folds[b.First:][:b.X.Rows] {
			buffer.folds[i] = int32(label)
		}
		b.Folds = buffer.folds
	}
	return b, nil
}

// EachRun visits the first response and the weights of a partition, pooled, in runs of
// a given length and then a shorter one. A run is valid during the call.
func EachRun(ctx context.Context, rows Partition, length int, visit func(*family.Response)) error {
	var buffer Buffer
	var y, weights []float64
	for k := 0; k < rows.Len() && ctx.Err() == nil; k++ {
		b, err := rows.Read(k, &buffer)
		if err != nil {
			return err
		}
		r := b.Response.Pooled()
		for i, value := range r.Columns()[0] {
			y, weights = append(y, value), append(weights, r.Weight(i))
		}
		for len(y) >= length || len(y) > 0 && k == rows.Len()-1 {
			count := min(length, len(y))
			visit(&family.Response{Y: y[:count], Weights: weights[:count]})
			y, weights = slices.Delete(y, 0, count), slices.Delete(weights, 0, count)
		}
	}
	return ctx.Err()
}
