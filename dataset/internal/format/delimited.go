package format

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A delimited file is text with a record for each row.
type delimited struct {
	table   *table.Table
	in      *input.Input
	options Options
	dialect dialect
	shape   shape
	width   int // the number of columns
	skip    int // the number of lines above the first row
}

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([\t -~])"?[;,\t]*\n`)

func openDelimited(in *input.Input, sample []byte, o Options) (*table.Table, error) {
	at := 0
	if match := separatorLine.FindSubmatch(sample); match != nil {
		if at = len(match[0]); o.Delimiter == 0 && CanDelimit(match[1][0]) {
			o.Delimiter = match[1][0]
		}
	}
	s, err := sniffDialect(sample, at, o.Delimiter)
	if err != nil {
		return nil, err
	}
	if len(s.records) == 0 {
		return nil, errors.New("the file has no rows")
	}
	l := newLayout(s)
	t := &table.Table{Format: s.dialect.String(), HasLines: !o.sheet, Guess: table.Point, Delimiter: s.dialect.delimiter}
	d := &delimited{table: t, in: in, options: o, dialect: s.dialect, shape: l.shape}
	t.Start = d.start
	first, err := d.readTop(l, sample)
	if err != nil {
		return nil, err
	}
	d.width, d.skip = len(t.Names), lineAt(sample, first)-1
	for j := 0; j < l.margin && (t.Header && t.Names[j] == "" || !t.Header && o.sheet); j++ {
		t.SetTrait(j, table.Margin)
	}
	named := max(slices.IndexFunc(t.Names, func(name string) bool { return name != "" }), 0)
	for j := named; j < len(t.Names) && rereadRowNames.MatchString(t.Names[j]) && l.risesFrom(first, j); j++ {
		t.SetTrait(j, table.NamedIndex)
	}
	d.guessDecimalMark(l.body, first)
	d.noteCharset(o.Charset)
	return t, nil
}

// rereadRowNames matches what R's read.csv calls the row names that write.csv wrote.
var rereadRowNames = regexp.MustCompile(`^X(\.\d+)?$`)

func lineAt(text []byte, at int) int { return 1 + bytes.Count(text[:at], []byte{'\n'}) }

// readTop names the columns, notes the lines that it skips, and returns where the rows start.
func (d *delimited) readTop(l layout, sample []byte) (first int, err error) {
	t, o := d.table, d.options
	top := l.withNames(l.top(), o.Expect)
	place := func(r record) string { return t.Row(lineAt(sample, r.start)) }
	header, skipped := l.records[top], top
	comment, commented := l.commentedHeader(top, o.Expect)
	switch {
	case commented && o.Header != HeaderNo:
		t.Note("took the names of the columns from the comment on %s%s", place(comment), o.advice("; %s skips it", setting.Header.To("no")))
		header, first, skipped, t.Header = comment, header.start, top-1, true
	case o.Header == HeaderYes, o.Header == HeaderAuto && l.isHeader(top, o.Expect):
		first, t.Header = header.end, true
	default:
		first = header.start
	}
	if skipped > 0 {
		t.Note("skipped %s of text above %s, where the table starts", table.Count(skipped, "line"), place(l.records[top]))
	}
	if !t.Header {
		t.Names, t.Padding = table.Numbered(1, l.filled), l.width-l.filled
		if o.Header == HeaderAuto && l.width > 1 && !o.Fixed {
			t.Note("the first row looks like data, so the columns are called x1 to x%d; %s reads it as names", l.filled, setting.Header.To("yes"))
		}
		return first, nil
	}
	if err := d.name(l, header); err != nil {
		return 0, fmt.Errorf("%s: %w", place(header), err)
	}
	if below := l.records[top+1:]; first == header.end && l.isUnits(top+1) {
		t.Note("skipped %s, which gives units", place(below[0]))
		if first = below[0].end; l.isIndexNames(header, below[1]) {
			t.Note("skipped %s, which names the index", place(below[1]))
			first = below[1].end
		}
	}
	return first, nil
}

// name names the columns as the header does.
func (d *delimited) name(l layout, header record) error {
	t := d.table
	if l.hasRowNames(header) && len(l.body) > 0 && l.body[len(l.body)-1].start > header.start {
		if !l.labelsRows(0) {
			return fmt.Errorf("the header has %d names, but the rows have %d cells", len(header.fields), l.width)
		}
		header.fields = append([][]byte{nil}, header.fields...)
	}
	t.Names = make([]string, max(l.filled, header.extent()))
	for j, text := range header.fields[:header.extent()] {
		t.Names[j] = string(text)
	}
	if words, numbers := l.overNumbers(header); d.options.Header == HeaderAuto && numbers >= max(words, 1) {
		t.Note("read the first row as column names, though it has numbers%s", d.options.advice("; %s reads it as data", setting.Header.To("no")))
	}
	return nil
}

func (d *delimited) guessDecimalMark(rows []record, first int) {
	t := d.table
	for _, r := range rows {
		for j := 0; j < len(r.fields) && r.start >= first; j++ {
			if _, n, marks := cell.Plain(r.fields[j], '.'); n == len(r.fields[j]) {
				t.Shown |= marks
			} else if _, n, marks := cell.Plain(r.fields[j], ','); n == len(r.fields[j]) {
				t.Shown |= marks
			}
		}
	}
	if t.Shown &= cell.Point | cell.Comma; t.Shown == cell.Comma {
		t.Guess = table.Comma
	}
}

func (d *delimited) noteCharset(charset input.Charset) {
	if charset.Guessed {
		d.table.Note("the text is not UTF-8 and was read as %s; if names look wrong, give %s", charset.Name, setting.Charset)
	}
}
