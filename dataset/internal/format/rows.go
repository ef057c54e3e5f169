package format

import (
	"bytes"
	"fmt"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// decode fills b from whole records, the first of which is on the given line.
func (d *delimited) decode(s []byte, line int, b *table.Block) error {
	columns := b.Columns[:len(d.table.Names)]
	rows := 0
	for at := 0; at < len(s); line++ {
		if length := d.ignored(s[at:]); length > 0 {
			at += length
			continue
		}
		b.Lines[rows] = line
		next, breaks, err := d.decodeRow(s, at, columns, rows)
		if err != nil {
			return fmt.Errorf("%s: %w", d.table.Row(line), err)
		}
		at, line, rows = next, line+breaks, rows+1
	}
	b.Truncate(rows)
	return nil
}

// ignored returns the length of the line that starts s if it is empty or a comment.
func (d *delimited) ignored(s []byte) int {
	if s[0] == '#' && d.dialect.isComment(s) {
		length := bytes.IndexByte(s, '\n') + 1
		fields, _, err := d.dialect.record(s[:length], 0)
		if err == nil && (len(fields) < len(d.table.Names) || s[1] == ' ' || s[1] == '\n') {
			return length
		}
		return 0
	}
	for at := 0; ; at++ {
		switch c := s[at]; {
		case c == '\n':
			return at + 1
		case c == '"' && s[at+1] == '"' && len(d.table.Names) > 1 && d.dialect.ends(s[at+2]):
			at++
		case c != byte(d.dialect) && c != ' ' && c != '\t':
			return 0
		}
	}
}

// decodeRow fills one row from the record at s[at]. It returns where the next
// record starts, and the number of line breaks within cells.
func (d *delimited) decodeRow(s []byte, at int, columns []table.Column, row int) (next, breaks int, err error) {
	start, end, delimiter := at, at, byte(d.dialect)
	for j := range columns {
		if j > 0 && (s[end] == '\n' || d.dialect == spaces && s[d.dialect.skipPadding(s, at)] == '\n') {
			return 0, 0, d.raggedRow(s, start)
		}
		c := &columns[j]
		if mark := byte(c.Mode); c.Mode.Numeric() && mark != delimiter {
			v, n, marks := cell.Plain(s[at:], mark)
			if end = at + n; n > 0 && (s[end] == delimiter || s[end] == '\n') {
				c.Values[row], c.Marks, at = v, c.Marks|marks, end+1
				continue
			}
		}
		var text []byte
		if text, end, err = d.dialect.field(s, at); err != nil {
			return 0, 0, err
		}
		c.SetText(row, text)
		if s[d.dialect.skipPadding(s, at)] == '"' {
			breaks += bytes.Count(s[at:end], []byte{'\n'})
		}
		at = end + 1
	}
	for ; s[end] != '\n'; at = end + 1 {
		var text []byte
		if text, end, err = d.dialect.field(s, at); err != nil || len(text) > 0 {
			return 0, 0, d.raggedRow(s, start)
		}
	}
	return at, breaks, nil
}

func (d *delimited) raggedRow(s []byte, start int) error {
	fields, _, err := d.dialect.record(s, start)
	if err != nil {
		return err
	}
	cause := "the row may be cut short"
	if len(fields) > len(d.table.Names) {
		cause = "a cell that holds the delimiter needs quotes"
	}
	return fmt.Errorf("%d cells where the table has %d columns; %s, or, if this is not %s, give --delimiter",
		len(fields), len(d.table.Names), cause, d.dialect)
}
