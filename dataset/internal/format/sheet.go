package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
)

// A sheet is a workbook's sheet, with its cells as text.
type sheet struct {
	book  *excelize.File
	name  string
	rows  [][]string
	width int
	notes []message.Text
}

// open rewrites the sheet as text with a line for each row, so that titles, names
// and cells typed as text get the treatment they would in a CSV file.
func (s *sheet) open(ctx context.Context, limit int64, o Options) (*table.Table, error) {
	if err := s.readValues(ctx, limit); err != nil {
		return nil, err
	}
	if err := s.applyMarkup(ctx, o.Keep); err != nil {
		return nil, err
	}
	text := s.text()
	if !bytes.Contains(bytes.Trim(text, "\n"), []byte{'\n'}) && o.Header != HeaderNo {
		return nil, errEmptySheet
	}
	o.Charset, o.Delimiter, o.sheet = input.UTF8, ',', true
	t, err := openText(ctx, input.FromBytes(ctx, text), "", o)
	if err == nil {
		t.Format, t.Notes = "xlsx, sheet "+table.Quote(s.name), append(t.Notes, s.notes...)
	}
	return t, err
}

// readValues reads the cells as they are stored, not as they are displayed.
func (s *sheet) readValues(ctx context.Context, limit int64) error {
	const cellBytes = 16
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return damagedWorkbook(err)
	}
	defer rows.Close()
	for ctx.Err() == nil && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return damagedWorkbook(err)
		}
		s.rows, s.width = append(s.rows, cells), max(s.width, len(cells))
		if int64(s.width+1)*int64(len(s.rows)) > limit/cellBytes {
			return fmt.Errorf("%d rows of %d cells are beyond the limit for a file of this size", len(s.rows), s.width)
		}
	}
	return cmp.Or(ctx.Err(), damagedWorkbook(rows.Error()))
}

// damagedWorkbook quotes an error, if there is one, since it may hold any bytes of the file.
func damagedWorkbook(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the workbook is damaged (%s)", table.Quote(cause.Error()))
}

// text returns the sheet as CSV, with an empty line for an empty row.
func (s *sheet) text() []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range s.rows {
		record := make([]string, s.width)
		for j, text := range row {
			record[j] = strings.Map(spaceForBreak, text)
		}
		if countFilled(row) == 0 {
			record = nil
		}
		_ = w.Write(record) // to memory
	}
	w.Flush()
	return out.Bytes()
}

func countFilled(row []string) (n int) {
	for _, text := range row {
		if text != "" {
			n++
		}
	}
	return n
}

func spaceForBreak(r rune) rune {
	if r == '\n' || r == '\r' {
		return ' '
	}
	return r
}

// An area is a range of cells, counted from 0, with both ends included.
type area struct{ left, top, right, bottom int }

// area reads a reference such as B2:C9, and cuts it to the sheet's cells.
func (s *sheet) area(ref string) (a area, ok bool) {
	from, to, _ := strings.Cut(ref, ":")
	left, top, err1 := excelize.CellNameToCoordinates(from)
	right, bottom, err2 := excelize.CellNameToCoordinates(to)
	a = area{left - 1, top - 1, min(right, s.width) - 1, min(bottom, len(s.rows)) - 1}
	return a, err1 == nil && err2 == nil && a.left <= a.right && a.top <= a.bottom
}

// unmerge repeats the value of merged cells in each of their rows, and in each
// of their columns unless they are a title or a heading. It returns the number of cells that it filled.
func (s *sheet) unmerge(a area) (filled int) {
	first := s.rows[a.top]
	if a.left >= len(first) || first[a.left] == "" {
		return 0
	}
	if countFilled(first) < 2 || !slices.ContainsFunc(first, func(text string) bool { return cell.IsNumber([]byte(text)) }) {
		a.right = a.left
	}
	for i := a.top; i <= a.bottom; i++ {
		s.rows[i] = append(s.rows[i], make([]string, max(a.right+1-len(s.rows[i]), 0))...)
		for j := a.left; j <= a.right; j++ {
			s.rows[i][j] = first[a.left]
		}
	}
	return (a.bottom-a.top+1)*(a.right-a.left+1) - 1
}
