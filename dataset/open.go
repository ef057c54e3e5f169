package dataset

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// A file is an open table with unique names.
type file struct {
	*table.Table
	path        string
	compression string
	close       func()
}

func (s *settings) open(ctx context.Context, path string) (*file, error) {
	in, err := input.Open(ctx, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	t, err := format.Open(ctx, in, path, s.format)
	if err != nil {
		in.Close()
		return nil, inFile(path, err)
	}
	if t.Header {
		renameRepeats(t)
	}
	return &file{t, path, in.Compression, in.Close}, nil
}

func renameRepeats(t *table.Table) {
	var renamed []string
	for j, name := range uniqueNames(t.Names) {
		if given := cell.Name(t.Names[j]); given != "" && given != name {
			renamed = append(renamed, name)
		}
		t.Names[j] = name
	}
	if renamed != nil {
		t.Note("some names repeat, so later columns are called %s", list(renamed))
	}
}

// explain adds the guesses made in opening f to an error about its columns, which they may have caused.
func (f *file) explain(err error) error {
	for _, note := range f.Notes {
		err = fmt.Errorf("%w (%s)", err, note)
	}
	return err
}

// compress prepares a sparse file for scanning.
func (f *file) compress() {
	if f.Sparse == nil {
		return
	}
	if repeats := f.Sparse.Compress(); repeats > 0 {
		f.Note("added up %s of cells that are listed more than once", count(repeats, "repeat"))
	}
}

// attachResponse gives f the columns of the --response file, if there is one.
func (s *settings) attachResponse(ctx context.Context, f *file) error {
	if s.Response == "" {
		return nil
	}
	if s.Response == "-" && f.path == "-" {
		return table.Usage("the data and --response cannot both be standard input")
	}
	own := *s
	own.format = format.Options{Charset: s.format.Charset, Threads: s.Threads, Reserve: s.reserve}
	response, err := own.open(ctx, s.Response)
	if err != nil {
		return err
	}
	defer response.close()
	if response.Sparse != nil && min(response.Sparse.Rows, response.Sparse.Cols) > 1000 || response.Attached != nil {
		return inFile(s.Response, errors.New("--response takes a file of response columns, not a sparse design"))
	}
	response.compress()
	frame, err := table.Load(ctx, response.Table, s.pass(nil))
	if err != nil {
		return inFile(s.Response, err)
	}
	f.Attached = responseColumns(frame, response.Table)
	f.Attached.Path = s.Response
	return nil
}

// responseColumns leaves out row names, stands a single row up as a column, and
// calls unnamed columns y, or y1, y2 and so on.
func responseColumns(frame *table.Frame, t *table.Table) *table.Frame {
	if t.RowNames {
		frame.RemoveFirst()
	}
	if len(frame.Lines) == 1 && !t.Header {
		column := table.NewFrame(&table.Table{Names: []string{"y"}, HasLines: t.HasLines})
		for j := range frame.Names {
			column.Add(0, frame.Cell(0, j))
			column.Lines = append(column.Lines, frame.Lines[0])
		}
		return column
	}
	for j := 0; j < len(frame.Names) && !t.Header; j++ {
		if frame.Names[j] = "y"; len(frame.Names) > 1 {
			frame.Names[j] += strconv.Itoa(j + 1)
		}
	}
	return frame
}
