package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// openXLSX opens the chosen sheet, or the first with an expected name, or the first with a table.
func openXLSX(ctx context.Context, content io.Reader, limit int64, o Options) (*table.Table, error) {
	book, err := excelize.OpenReader(content, excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit, ShortDatePattern: "yyyy-mm-dd"})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged (%s)", table.Quote(err.Error()))
	}
	defer book.Close()
	sheets, err := candidateSheets(book, o.Sheet)
	if err != nil {
		return nil, err
	}
	var first *table.Table
	for _, name := range sheets {
		t, err := (&sheet{book, name}).open(ctx, limit, o)
		if errors.Is(err, errEmptySheet) && len(sheets) > 1 {
			continue
		} else if err != nil && first == nil {
			return nil, fmt.Errorf("sheet %s: %w", table.Quote(name), err)
		} else if err != nil {
			break
		}
		if len(sheets) > 1 {
			t.Note("read %s of the workbook's %d sheets; %s chooses another", table.Quote(name), len(sheets), setting.Sheet)
		}
		expected := func(name string) bool {
			return slices.ContainsFunc(o.Expect, func(want string) bool { return strings.EqualFold(cell.Name(name), cell.Name(want)) })
		}
		if len(o.Expect) == 0 || slices.ContainsFunc(t.Names, expected) {
			return t, nil
		}
		first = cmp.Or(first, t)
	}
	if first == nil {
		return nil, errors.New("no sheet holds a table")
	}
	return first, nil
}

var errEmptySheet = errors.New("it has no rows of data")

// candidateSheets lists the chosen sheet, or else the visible ones.
func candidateSheets(book *excelize.File, chosen string) ([]string, error) {
	names := book.GetSheetList()
	if chosen == "" {
		return slices.DeleteFunc(names, func(name string) bool {
			visible, _ := book.GetSheetVisible(name)
			return !visible
		}), nil
	}
	if k := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(cell.Name(name), cell.Name(chosen)) }); k >= 0 {
		return names[k : k+1], nil
	}
	if k, err := strconv.Atoi(chosen); err == nil && k >= 1 && k <= len(names) {
		return names[k-1 : k], nil
	}
	return nil, table.Usage("%s: there is no sheet %q; the sheets are %q", setting.Sheet, chosen, names)
}

type sheet struct {
	book *excelize.File
	name string
}

// open rewrites the sheet as text with a line for each row, so that titles, names
// and cells typed as text get the treatment they would in a CSV file.
func (s *sheet) open(ctx context.Context, limit int64, o Options) (*table.Table, error) {
	text, err := s.text(ctx, limit)
	if err != nil {
		return nil, err
	}
	if !bytes.Contains(bytes.Trim(text, ",\n"), []byte{'\n'}) && o.Header != HeaderNo {
		return nil, errEmptySheet
	}
	o.Charset, o.Delimiter = input.UTF8, ','
	t, err := openText(ctx, input.FromBytes(ctx, text), "", o)
	if err == nil {
		t.Format, t.HasLines = "xlsx, sheet "+table.Quote(s.name), false
	}
	return t, err
}

func (s *sheet) eachRow(raw bool, visit func(cells []string) (more bool)) error {
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil || !visit(cells) {
			return err
		}
	}
	return rows.Error()
}

// text returns the sheet as CSV. Numbers are as stored, not as displayed, except
// in columns that display them as dates or as TRUE and FALSE.
func (s *sheet) text(ctx context.Context, limit int64) ([]byte, error) {
	var rows [][]string
	width := 0
	fits := func() bool { return int64(width+1)*int64(len(rows)) <= limit/16 }
	err := s.eachRow(true, func(cells []string) bool {
		rows, width = append(rows, cells), max(width, len(cells))
		return ctx.Err() == nil && fits()
	})
	if err == nil && !fits() {
		err = fmt.Errorf("%d rows of %d cells are beyond the limit for a file of this size", len(rows), width)
	}
	if err == nil {
		err = s.restoreTypes(rows, width)
	}
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for i := 0; i < len(rows) && err == nil; i++ {
		record := make([]string, width)
		for j, text := range rows[i] {
			record[j] = strings.Map(spaceForBreak, text)
		}
		err = w.Write(record)
	}
	if w.Flush(); err == nil {
		err = ctx.Err()
	}
	return out.Bytes(), err
}

func spaceForBreak(r rune) rune {
	if r == '\n' || r == '\r' {
		return ' '
	}
	return r
}

// restoreTypes rewrites the stored numbers that are dates or booleans. Formatting
// a cell is slow, so the first rows stand for their columns.
func (s *sheet) restoreTypes(rows [][]string, width int) error {
	const sampled = 200
	rewrite := make([]func(stored float64) string, width)
	i := 0
	err := s.eachRow(false, func(shown []string) bool {
		for j, text := range shown[:min(len(shown), len(rows[i]))] {
			switch {
			case text == rows[i][j]:
			case text == "TRUE" || text == "FALSE":
				rewrite[j] = booleanText
			case isDisplayedDate(text):
				rewrite[j] = dateText
			}
		}
		i++
		return i < min(sampled, len(rows))
	})
	for _, row := range rows {
		for j, text := range row {
			if rewrite[j] == nil {
				continue
			}
			if stored, err := strconv.ParseFloat(text, 64); err == nil {
				row[j] = rewrite[j](stored)
			}
		}
	}
	return err
}

func isDisplayedDate(text string) bool {
	return cell.IsDate([]byte(text)) || cell.IsDate([]byte("1-"+text)) || cell.IsDate([]byte(text+"-2000"))
}

func booleanText(stored float64) string {
	if stored != 0 && stored != 1 {
		return string(table.Format(stored))
	}
	return strings.ToUpper(strconv.FormatBool(stored == 1))
}

func dateText(stored float64) string {
	date, err := excelize.ExcelDateToTime(stored, false)
	if err != nil {
		return string(table.Format(stored))
	}
	return strings.TrimSuffix(date.Format("2006-01-02 15:04:05"), " 00:00:00")
}
