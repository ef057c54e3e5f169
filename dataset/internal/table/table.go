// Package table is the common form of every file format: named columns whose
// rows come in blocks that can be decoded in parallel.
package table

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/internal/model/message"
)

// Limits on the shape of a table.
const (
	MaxColumns = 50_000_000
	MaxRows    = math.MaxInt32
)

// A Table is an open file.
type Table struct {
	Format  string
	Names   []string
	Header  bool          // the names come from the file
	Padding int           // the number of empty columns after the named ones
	Traits  map[int]Trait // what the file's structure says of some columns

	Notes []message.Text
	Odd   Oddities // of the last whole pass
	Omit  []int    // the 0-based rows that a scan leaves out

	HasLines bool // rows are located by line, not by row number
	// Array is set if the cells are little-endian floats, one after another.
	Array *Array
	// InMemory is set if rows are numbered from 0, as a message.Row is.
	InMemory  bool
	Shown     cell.Marks // what the first lines show of the decimal mark
	Guess     Mode       // how numbers are probably written
	Delimiter byte       // of delimited text, or else 0
	Float32   bool       // float32 holds every number of the file

	// Start begins a pass over the rows.
	Start func(threads int) (Cursor, error)

	// Cache, if set, spares a scan the decoding that an earlier one has done.
	Cache *Cache

	// Attached, if set, holds further columns that follow the named ones in a Block.
	Attached *Frame

	// Sparse is set for a sparse file, whose columns need not go through blocks.
	Sparse *Sparse
}

// A Trait is what a file says of a column, apart from its cells.
type Trait uint8

// The traits. A column has one at most.
const (
	Margin      Trait = iota + 1 // empty space left of the table
	RowLabels                    // an index that is no data, such as one without a name
	NamedIndex                   // an index that is a column like others in a CSV file
	Unnamed                      // a column amid named ones
	Categorical                  // declared as a category
	Strings                      // declared as text
)

// SetTrait gives column j a trait.
func (t *Table) SetTrait(j int, trait Trait) {
	if t.Traits == nil {
		t.Traits = map[int]Trait{}
	}
	if trait != 0 {
		t.Traits[j] = trait
	}
}

// IsStructure reports whether column j is no part of the data.
func (t *Table) IsStructure(j int) bool { return t.Traits[j] == Margin || t.Traits[j] == RowLabels }

// Doubtful reports whether, without evidence, 1.234 may well be 1234.
func (t *Table) Doubtful() bool { return t.Delimiter == ';' }

// Note adds a note, once.
func (t *Table) Note(format string, args ...any) {
	note := message.New(format, args...)
	if !t.HasNote(note) {
		t.Notes = append(t.Notes, note)
	}
}

// HasNote reports whether t has the note already.
func (t *Table) HasNote(note message.Text) bool {
	return slices.ContainsFunc(t.Notes, func(n message.Text) bool { return n.String() == note.String() })
}

// Row names a row in a message.
func (t *Table) Row(line int) string {
	if t.HasLines {
		return "line " + strconv.Itoa(line)
	}
	return "row " + strconv.Itoa(line)
}

// An Array says how a table's cells lie in its file.
type Array struct {
	Offset, Rows, CellBytes int
	ByColumn                bool
}

// A Cursor is one pass over a table's rows.
type Cursor interface {
	// Next takes the next rows, and resets b to at least their number. It returns
	// a function that fills b, which may run alongside later calls for other
	// blocks, or io.EOF after the last row.
	Next(b *Block) (decode func() error, err error)
	Close()
}

// Numbered returns the names of count unnamed columns.
func Numbered(first, count int) []string {
	names := make([]string, count)
	for j := range names {
		names[j] = "x" + strconv.Itoa(first+j)
	}
	return names
}

// Count returns an upper bound on the number of rows, without decoding them.
// With guess, it extrapolates from the start of a long text file, and is
// only likely to be a bound.
func (t *Table) Count(ctx context.Context, guess bool) (rows int, err error) {
	const sampleBlocks, margin = 16, 1.02
	cursor, err := t.Start(1)
	if err != nil {
		return 0, err
	}
	defer cursor.Close()
	b := &Block{Columns: make([]Column, len(t.Names))}
	for blocks := 1; ctx.Err() == nil; blocks++ {
		if _, err := cursor.Next(b); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return 0, err
		}
		if rows += b.Rows(); guess && t.HasLines && blocks == sampleBlocks && b.Done > 0 && b.Done < 0.5 {
			return int(margin*float64(rows+1)/b.Done) + 1, nil
		}
	}
	return 0, ctx.Err()
}
