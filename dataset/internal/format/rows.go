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
	width := d.width
	r := rowDecoder{d, b, b.Columns[:width], make([]int32, width), make([]cell.Marks, width)}
	b.Points.Reset(s, d.dialect.delimiter, '.')
	b.Commas.Reset(s, d.dialect.delimiter, ',')
	for j, end := width-1, width; j >= 0; j-- {
		if r.runEnd[j] = int32(end); j > 0 && r.columns[j-1].Mode != r.columns[j].Mode {
			end = j
		}
	}
	rows := 0
	for at := 0; at < len(s); line++ {
		if length, kind := d.oddLine(s[at:]); length > 0 {
			b.Odd.Add(kind, line, 1)
			if kind != table.HashRow {
				at += length
				continue
			}
		}
		b.Lines[rows] = line
		next, breaks, err := r.decodeRow(s, at, rows)
		if err == nil && breaks > 0 {
			b.Odd.Add(table.Continued, line+1, breaks)
			err = d.checkSwallowed(s[at:next])
		}
		if err != nil {
			return fmt.Errorf("%s: %w", d.table.Row(line), err)
		}
		at, line, rows = next, line+breaks, rows+1
		if rows == telltaleRows && r.allHaveFractions() {
			b.Points.IgnorePadding, b.Commas.IgnorePadding = true, true
		}
	}
	for j, marks := range r.marks {
		r.columns[j].Marks |= marks
	}
	b.Truncate(rows)
	return nil
}

// telltaleRows are enough for most columns of measurements to show a fraction.
const telltaleRows = 4

// allHaveFractions reports whether no numeric column can be one of codes.
func (r *rowDecoder) allHaveFractions() bool {
	for j, marks := range r.marks {
		if r.columns[j].Mode.Numeric() && marks&^cell.Padded == 0 {
			return false
		}
	}
	return true
}

// oddLine returns the length and the kind of the line that starts s, or 0 for an ordinary row.
func (d *delimited) oddLine(s []byte) (length int, kind table.Oddity) {
	if s[0] == '#' && d.dialect.isComment(s) {
		length = bytes.IndexByte(s, '\n') + 1
		if fields, _, err := d.dialect.record(s, 0); err == nil && d.shape.isHashRow(record{fields: fields}) {
			return length, table.HashRow
		}
		return length, table.Comment
	}
	for at, cells := 0, 1; ; at++ {
		switch c := s[at]; {
		case c == '\n' && d.options.Keep.Empty && cells >= d.width && d.dialect.delimiter != spaces:
			return 0, 0
		case c == '\n':
			return at + 1, table.Empty
		case c == '"' && s[at+1] == '"' && d.width > 1 && d.dialect.ends(s[at+2]):
			at++
		case c == d.dialect.delimiter:
			cells++
		case c != ' ' && c != '\t':
			return 0, 0
		}
	}
}

// checkSwallowed refuses a record of several lines that would each be a row but
// for the quotes. Such quotes are ditto marks or inches that happen to pair up.
func (d *delimited) checkSwallowed(text []byte) error {
	lines := 0
	for line := range bytes.Lines(text) {
		fields, _, err := d.dialect.record(bytes.ReplaceAll(line, []byte{'"'}, []byte{'\''}), 0)
		if r := (record{fields: fields}); err != nil || !d.shape.isRow(r) || r.count(cell.IsNumber) == 0 || d.width == 1 {
			return nil //nolint:nilerr // the line is no row
		}
		lines++
	}
	return fmt.Errorf("a quote starts a cell that takes in the next %s, though each looks like a row; remove the quote, or write it as %s",
		table.Count(lines-1, "line"), `""""`)
}

// decodeRow fills one row from the record at s[at]. It returns where the next
// record starts, and the number of line breaks within cells.
func (r *rowDecoder) decodeRow(s []byte, start, row int) (next, breaks int, err error) {
	at, d := start, r.dialect
	for j := 0; j < len(r.columns); {
		if j > 0 && (s[at-1] == '\n' || d.delimiter == spaces && s[d.skipPadding(s, at)] == '\n') {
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
	if !c.Mode.Numeric() || byte(c.Mode) == r.dialect.delimiter {
		return 0, at
	} else if c.Mode == table.Comma {
		scanner = &r.block.Commas
	}
	return scanner.Run(at, c.Values[row:cap(c.Values)], r.block.Stride, r.marks[j:r.runEnd[j]])
}

func (d *delimited) raggedRow(s []byte, start int) error {
	fields, next, err := d.dialect.record(s, start)
	if err != nil {
		return err
	}
	cause, advice := "the row may be cut short", d.options.advice(", or, if this is not %s, give %s", d.dialect, setting.Delimiter)
	switch text := s[start:next]; {
	case !d.table.HasLines:
		return fmt.Errorf("there is a cell to the right of the table's %s", table.Count(d.width, "column"))
	case bytes.Contains(text, []byte(`\"`)) && !d.dialect.escapes:
		cause, advice = `a quote within quotes must be written as "", not as \"`, message.Text{}
	case bytes.Count(text, []byte{'\n'}) > 1:
		cause, advice = "a stray quote may have joined this line to the next", message.Text{}
	case len(fields) > d.width:
		cause = "a cell that holds the delimiter needs quotes"
	}
	return message.Errorf("%d cells where the table has %d columns; %s%s", len(fields), d.width, cause, advice)
}
