package dataset

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
)

// A role is what a column is used for.
type role uint8

const (
	ignored role = iota
	predictor
	target
	weights
	offset
	exposure
	trials
	stratum
	fold
)

// A kind is what a column holds.
type kind uint8

const (
	undecided kind = iota
	numbers
	category
	stored // finite numbers of a sparse file, which are never decoded
)

// A column is all that a reader knows of one of the file's columns.
type column struct {
	Column
	at    int // its index in a block; -1 for a model's column that is not read
	role  role
	kind  kind
	mode  table.Mode
	free  bool // it is a predictor whose kind is for its cells to decide
	coded bool // its numbers are codes, as the file declares or leading zeros show

	profile   *profile
	unchecked bool           // taken for plain numbers on the strength of the first rows
	hasMedian bool           // Median is known, so missing numbers are filled as they are read
	finder    *median.Finder // looks for the median while streaming
	codes     map[string]int // each level's index, by its key
	slot      int            // its first column in the output
	tally
}

// A reader turns a file into numbers in two steps. It learns the columns' kinds,
// levels and decimal marks, and then encodes the rows straight into the matrix.
// Reading for a model only settles more of the first step beforehand.
type reader struct {
	*settings
	file    *file
	columns []column
	policy  string
	model   *Encoding // the model that the file is read for, if any

	partitions *remoteRows // if set, they have the rows, and the file has none

	foldsByStratum   bool // the column of strata is that of the folds too
	needsNoPredictor bool // they come from elsewhere
	findsTotals      bool // the first whole pass is to look for rows of totals

	predictors []*column // in the order of their features
	targets    []*column
	rows       int // exact after a survey, or else an upper bound
	leftOut    struct{ noTarget, incomplete int }
	decimal    string // the mark that the file showed
	notes      []message.Text
}

func newReader(s *settings, f *file, policy string) *reader {
	f.compress()
	names := f.Names
	if f.Attached != nil {
		names = slices.Concat(names, f.Attached.Names)
	}
	r := &reader{settings: s, file: f, policy: s.policy(policy), columns: make([]column, len(names))}
	for j, name := range names {
		c := &r.columns[j]
		if c.Name, c.at = name, j; j < len(f.Names) {
			c.Position = f.position(j)
		}
	}
	return r
}

// decoded lists the columns whose cells go through blocks.
func (r *reader) decoded() (columns []*column) {
	for j := range r.columns {
		if c := &r.columns[j]; c.role != ignored && c.kind != stored {
			columns = append(columns, c)
		}
	}
	return columns
}

// withRole returns the first column with that role, or nil.
func (r *reader) withRole(role role) *column {
	for j := range r.columns {
		if r.columns[j].role == role {
			return &r.columns[j]
		}
	}
	return nil
}
