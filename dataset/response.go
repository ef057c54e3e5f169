package dataset

import (
	"context"
	"strconv"

	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// attachResponse gives f the columns of the file of responses, if there is one.
func (s *settings) attachResponse(ctx context.Context, f *file) error {
	if s.Response == "" {
		return nil
	}
	if s.Response == "-" && f.path == "-" {
		return table.Usage("the data and %s cannot both be standard input", setting.Response)
	}
	own := *s
	own.format = format.Options{Charset: s.format.Charset, Fixed: true, Threads: s.Threads, Reserve: s.reserve}
	response, err := own.open(ctx, s.Response)
	if err != nil {
		return err
	}
	defer response.close()
	if response.Sparse != nil && min(response.Sparse.Rows, response.Sparse.Cols) > 1000 || response.Attached != nil {
		return inFile(s.Response, message.Errorf("%s takes a file of response columns, not a sparse design", setting.Response))
	}
	response.compress()
	frame, err := table.Load(ctx, response.Table, s.pass(nil))
	if err != nil {
		return inFile(s.Response, err)
	}
	for _, note := range response.notes(len(frame.Lines)) {
		f.Note("%s: %s", fileName(s.Response), note)
	}
	f.Attached = responseColumns(frame, response.Table)
	f.Attached.Path = s.Response
	return nil
}

// responseColumns leaves out row names, stands a single row up as a column, and
// calls unnamed columns y, or y1, y2 and so on.
func responseColumns(frame *table.Frame, t *table.Table) *table.Frame {
	for j := len(t.Names) - 1; j >= 0; j-- {
		if t.IsStructure(j) && len(frame.Names) > 1 {
			frame.Remove(j)
		}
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
