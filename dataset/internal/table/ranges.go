package table

import "io"

// FromRanges returns a table, without names, whose rows can be read in any
// order: size gives the number of rows for a block, and fill fills a block that
// starts at the given row.
func FromRanges(rows int, size func(*Block) int, fill func(b *Block, first int) error) *Table {
	return &Table{Guess: Point, Start: func(int) (Cursor, error) { return &ranges{rows: rows, size: size, fill: fill}, nil }}
}

type ranges struct {
	rows, next int
	size       func(*Block) int
	fill       func(b *Block, first int) error
}

func (r *ranges) Close() {}

func (r *ranges) Next(b *Block) (func() error, error) {
	first := r.next
	if first == r.rows {
		return nil, io.EOF
	}
	r.next = min(r.rows, first+r.size(b))
	b.Reset(r.next-first, first+1)
	b.Done = float64(r.next) / float64(r.rows)
	return func() error { return r.fill(b, first) }, nil
}
