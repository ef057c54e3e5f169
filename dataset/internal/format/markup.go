package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
)

// applyMarkup gives the cells what their stored values lack: which are dates and
// booleans, which are merged, and which rows are a table's totals. It reads the
// sheet's XML as a stream, since excelize tells these only of a sheet that it holds whole.
func (s *sheet) applyMarkup(ctx context.Context, keep Keep) error {
	part := s.part()
	if part == "" {
		return errors.New("the workbook is damaged: the sheet's part is missing")
	}
	decoder, styles, related := s.decoder(part), newStyles(s.book), s.related(part)
	row, column, merged := 0, 0, 0
	for ctx.Err() == nil {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return damagedWorkbook(err)
		}
		switch tag, _ := token.(xml.StartElement); tag.Name.Local {
		case "row":
			given, _ := strconv.Atoi(attribute(tag, "r"))
			row, column = cmp.Or(given, row+1), 0
		case "c":
			given, _, _ := excelize.CellNameToCoordinates(attribute(tag, "r"))
			column = cmp.Or(max(given, 0), column+1)
			if row >= 1 && row <= len(s.rows) && column <= len(s.rows[row-1]) {
				text := &s.rows[row-1][column-1]
				*text = styles.restore(*text, attribute(tag, "t"), attribute(tag, "s"))
			}
		case "mergeCell":
			if a, ok := s.area(attribute(tag, "ref")); ok && merged < s.width*len(s.rows) { // any more would overlap
				merged += s.unmerge(a)
			}
		case "tablePart":
			if !keep.Totals {
				s.clearTotals(related[attribute(tag, "id")])
			}
		}
	}
	if merged > 0 {
		s.notes = append(s.notes, message.New("repeated the values of merged cells, which filled %s", table.Count(merged, "cell")))
	}
	return ctx.Err()
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// clearTotals empties the row of totals that a table's part declares, if it does.
func (s *sheet) clearTotals(part string) {
	var declared struct {
		Ref    string `xml:"ref,attr"`
		Totals int    `xml:"totalsRowCount,attr"`
	}
	if s.decoder(part).Decode(&declared) != nil || declared.Totals == 0 {
		return
	}
	if a, ok := s.area(declared.Ref); ok && strings.HasSuffix(declared.Ref, strconv.Itoa(a.bottom+1)) {
		row := s.rows[a.bottom]
		clear(row[min(a.left, len(row)):min(a.right+1, len(row))])
		s.notes = append(s.notes, message.New("left out row %d, which holds the table's totals", a.bottom+1))
	}
}

// decoder reads a part of the workbook. One that is absent is empty.
func (s *sheet) decoder(part string) *xml.Decoder {
	stored, _ := s.book.Pkg.Load(part)
	content, _ := stored.([]byte)
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = s.book.CharsetReader
	return decoder
}

// related returns the parts that a part refers to, by their ids and by the last word of their types.
func (s *sheet) related(part string) map[string]string {
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	folder, name := path.Split(part)
	_ = s.decoder(folder + "_rels/" + name + ".rels").Decode(&list) // a part need not have any
	parts := map[string]string{}
	for _, r := range list.Relationship {
		target, absolute := strings.CutPrefix(strings.ReplaceAll(r.Target, `\`, "/"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		parts[r.ID], parts[path.Base(r.Type)] = target, target
	}
	return parts
}

// part returns the name of the sheet's part, or "".
func (s *sheet) part() string {
	for _, listed := range s.book.WorkBook.Sheets.Sheet {
		if listed.Name == s.name {
			return s.related(s.related("")["officeDocument"])[listed.ID]
		}
	}
	return ""
}
