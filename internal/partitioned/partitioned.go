// Package partitioned serves the fronts' fits to rows that come in parts, without a promise to
// users. It chooses their route, and lends the C interface a way to encode a data frame whose rows
// lie in other processes. Package dataset's init sets the functions for that. Its types, which
// cannot be named here, are given beside each any.
package partitioned

import "context"

// A Question is put to every partition. It and its answers are for processes of one build.
type Question struct {
	Encoded []byte
	// Columns are those that a partition needs in order to answer.
	Columns []int
	// FirstOnly says that the first partition is enough.
	FirstOnly bool
}

// An Ask returns the answers of the partitions, merged in their order.
type Ask func(context.Context, Question) (answer []byte, err error)

// Learned is what the partitions have shown.
type Learned struct {
	// Data is a *dataset.Data with an Encoding and notes, and no rows.
	Data any
	// Modes says how the cells of each column are read.
	Modes []byte
	// Sparse is set if the encoded rows will be.
	Sparse bool
}

var (
	// Learn decides as dataset.ReadColumns would for all the rows. It takes
	// []dataset.Series with no values, and dataset.Options.
	Learn func(ctx context.Context, columns, options any, rows int, ask Ask) (Learned, error)
	// Answer takes the []dataset.Series that a question lists, from a partition with first rows before it.
	Answer func(ctx context.Context, question []byte, columns any, first int) ([]byte, error)
	// Merge joins the answers of partitions that follow one another.
	Merge func(answers [][]byte) ([]byte, error)
	// Encode takes a *dataset.Encoding with its Modes and a partition's []dataset.Series, and returns a *dataset.Data.
	Encode func(ctx context.Context, encoding any, modes []byte, columns any) (any, error)
)
