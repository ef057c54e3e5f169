package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// openXLSX opens the chosen sheet, or the first with an expected name, or the first with a table.
func openXLSX(ctx context.Context, content io.Reader, limit int64, o Options) (*table.Table, error) {
	book, err := excelize.OpenReader(content, excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer book.Close()
	sheets, err := candidateSheets(book, o.Sheet)
	if err != nil {
		return nil, err
	}
	var first *table.Table
	for _, name := range sheets {
		t, err := (&sheet{book: book, name: name}).open(ctx, limit, o)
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
		if len(o.Expect) == 0 || slices.ContainsFunc(t.Names, o.expects) {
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
