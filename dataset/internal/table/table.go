// Package table is the common form of every file format: named columns whose
// rows come in blocks that can be decoded in parallel.
package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// Limits on the shape of a table.
const (
	MaxColumns = 50_000_000
	MaxRows    = math.MaxInt32
)

// A Table is an open file.
type Table struct {
	Format   string
	Names    []string
	Header   bool // the names come from the file
	RowNames bool // the first column labels the rows
	Padding  int  // the number of empty columns after the named ones
	Notes    []string

	HasLines  bool       // rows are located by line, not by row number
	Shown     cell.Marks // what the first lines show of the decimal mark
	Guess     Mode       // how numbers are probably written
	Delimiter byte       // of delimited text, or else 0

	// Start begins a pass over the rows.
	Start func(threads int) (Cursor, error)

	// Attached, if set, holds further columns that follow the named ones in a Block.
	Attached *Frame

	// Sparse is set for a sparse file, whose columns need not go through blocks.
	Sparse *Sparse
}

// Doubtful reports whether, without evidence, 1.234 may well be 1234.
func (t *Table) Doubtful() bool { return t.Delimiter == ';' }

// Note adds a note, once.
func (t *Table) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
}

// Row names a row in a message.
func (t *Table) Row(line int) string {
	if t.HasLines {
		return "line " + strconv.Itoa(line)
	}
	return "row " + strconv.Itoa(line)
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

// Quote makes text from a file short and safe for a message.
func Quote[T string | []byte](text T) string {
	if runes := []rune(string(text[:min(len(text), 400)])); len(runes) > 60 {
		return strconv.Quote(string(runes[:57]) + "...")
	}
	return strconv.Quote(string(text))
}

// ErrUsage marks an error in the options rather than in the data.
var ErrUsage = errors.New("bad usage")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usage returns an error that matches ErrUsage.
func Usage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
