package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// chain joins the first of the files, which is open and stays so, to the others.
// Those are opened in turn on every pass.
func (s *settings) chain(ctx context.Context, first *file, paths, keys []string) *file {
	all, later := *first.Table, *s
	if all.Header {
		later.format.Expect = all.Names
	}
	all.Notes = slices.Clone(all.Notes)
	all.Format = fmt.Sprintf("%d files, %s", len(paths), all.Format)
	all.Start = func(threads int) (table.Cursor, error) {
		cursor, err := first.Start(threads)
		borrowed := &file{Table: first.Table, path: first.path, close: func() {}}
		return &chain{ctx: ctx, settings: &later, all: &all, paths: paths, keys: keys, threads: threads, cursor: cursor, file: borrowed}, err
	}
	return &file{Table: &all, close: first.close}
}

var errSparseParts = table.Usage("a sparse file cannot be one of several, except in a stream of libsvm files only")

// A chain is a cursor over one file after another.
type chain struct {
	ctx      context.Context
	settings *settings
	all      *table.Table
	paths    []string
	keys     []string // of the partitions
	threads  int

	at     int // index into paths
	cursor table.Cursor
	file   *file
	order  []int // the table's column for each of the file's; nil if they agree
}

func (c *chain) Close() {
	if c.cursor != nil {
		c.cursor.Close()
	}
	if c.file != nil {
		c.file.close()
	}
	c.cursor, c.file = nil, nil
}

func (c *chain) Next(b *table.Block) (func() error, error) {
	for {
		path, order, columns := c.paths[c.at], c.order, b.Columns
		restore := rearrange(b, order)
		decode, err := c.cursor.Next(b)
		if err == nil {
			b.File, b.Done = path, (float64(c.at)+b.Done)/float64(len(c.paths))
			if c.at > 0 && !c.file.HasLines { // a binary format reads as it decodes, so its file must still be open
				err := decode()
				decode = func() error { return err }
			}
			return func() error { defer restore(); return inFile(path, decode()) }, nil
		}
		if b.Columns = columns; !errors.Is(err, io.EOF) {
			return nil, inFile(path, err)
		}
		for _, note := range c.file.Notes {
			if !c.all.HasNote(note) {
				c.all.Note("%s: %s", fileName(path), note)
			}
		}
		if c.Close(); c.at+1 == len(c.paths) {
			return nil, io.EOF
		}
		c.at++
		if err := c.advance(); err != nil {
			return nil, inFile(c.paths[c.at], err)
		}
	}
}

// rearrange puts the first columns of b in the given order, until restore is called.
func rearrange(b *table.Block, order []int) (restore func()) {
	if order == nil {
		return func() {}
	}
	columns := b.Columns
	b.Columns = slices.Clone(columns)
	for k, j := range order {
		b.Columns[k] = columns[j]
	}
	return func() {
		arranged := b.Columns
		copy(columns, arranged)
		for k, j := range order {
			columns[j] = arranged[k]
		}
		b.Columns = columns
	}
}

func (c *chain) advance() (err error) {
	if c.file, err = c.settings.openPart(c.ctx, c.paths[c.at], c.keys); err != nil {
		return err
	}
	if c.file.Sparse != nil {
		return errSparseParts
	}
	if c.order = nil; !slices.Equal(c.file.Names, c.all.Names) {
		index := nameIndex{names: c.all.Names}
		for _, name := range c.file.Names {
			c.order = append(c.order, index.find(name))
		}
		if sorted := slices.Compact(slices.Sorted(slices.Values(c.order))); sorted[0] < 0 || len(sorted) != len(c.all.Names) || len(sorted) != len(c.order) {
			return fmt.Errorf("the columns are %s, but those of %s are %s", table.List(c.file.Names), fileName(c.paths[0]), table.List(c.all.Names))
		}
	}
	c.cursor, err = c.file.Start(c.threads)
	return err
}
