package format

import (
	"bytes"
	"fmt"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A rowDecoder fills a block from text.
type rowDecoder struct {
	*delimited
	block   *table.Block
	columns []table.Column
	runEnd  []int32      // for a numeric column, the next that is in another mode
	marks   []cell.Marks // of each column's runs
}

// decode fills b from whole records, the first of which is on the given line.
func (d *delimited) decode(s []byte, line int, b *table.Block) error {
	width := len(d.table.Names)
	r := rowDecoder{d, b, b.Columns[:width], make([]int32, width), make([]cell.Marks, width)}
	b.Points.Reset(s, byte(d.dialect), '.')
	b.Commas.Reset(s, byte(d.dialect), ',')
	for j, end := width-1, width; j >= 0; j-- {
		if r.runEnd[j] = int32(end); j > 0 && r.columns[j-1].Mode != r.columns[j].Mode {
			end = j
		}
	}
	rows := 0
	for at := 0; at < len(s); line++ {
		if length := d.ignored(s[at:]); length > 0 {
			at += length
			continue
		}
		b.Lines[rows] = line
		next, breaks, err := r.decodeRow(s, at, rows)
		if err != nil {
			return fmt.Errorf("%s: %w", d.table.Row(line), err)
		}
		at, line, rows = next, line+breaks, rows+1
	}
	for j, marks := range r.marks {
		r.columns[j].Marks |= marks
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
func (r *rowDecoder) decodeRow(s []byte, start, row int) (next, breaks int, err error) {
	at, d := start, r.dialect
	for j := 0; j < len(r.columns); {
		if j > 0 && (s[at-1] == '\n' || d == spaces && s[d.skipPadding(s, at)] == '\n') {
			return 0, 0, r.raggedRow(s, start)
		}
		if count, next := r.readNumbers(at, row, j); count > 0 {
			j, at = j+count, next
			continue
		}
		text, end, err := d.field(s, at)
		if err != nil {
			return 0, 0, err
		}
		r.columns[j].SetText(row, text)
		if s[d.skipPadding(s, at)] == '"' {
			breaks += bytes.Count(s[at:end], []byte{'\n'})
		}
		j, at = j+1, end+1
	}
	for s[at-1] != '\n' {
		text, end, err := d.field(s, at)
		if at = end + 1; err != nil || len(text) > 0 {
			return 0, 0, r.raggedRow(s, start)
		}
	}
	return at, breaks, nil
}

// readNumbers reads bare numbers into the columns from j on, and returns their
// count and the position after them.
func (r *rowDecoder) readNumbers(at, row, j int) (count, next int) {
	c, scanner := &r.columns[j], &r.block.Points
	if !c.Mode.Numeric() || byte(c.Mode) == byte(r.dialect) {
		return 0, at
	} else if c.Mode == table.Comma {
		scanner = &r.block.Commas
	}
	return scanner.Run(at, c.Values[row:cap(c.Values)], r.block.Stride, r.marks[j:r.runEnd[j]])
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
	return message.Errorf("%d cells where the table has %d columns; %s, or, if this is not %s, give %s",
		len(fields), len(d.table.Names), cause, d.dialect, setting.Delimiter)
}
