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
	charset input.Charset
	dialect dialect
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
	s, err := sniffDialect(sample, at, dialect(o.Delimiter))
	if err != nil {
		return nil, err
	}
	if len(s.records) == 0 {
		return nil, errors.New("the file has no rows")
	}
	t := &table.Table{Format: s.dialect.String(), HasLines: true, Guess: table.Point, Delimiter: byte(s.dialect)}
	d := &delimited{table: t, in: in, charset: o.Charset, dialect: s.dialect}
	t.Start = d.start
	l := newLayout(s)
	top := l.withNames(l.top(), o.Expect)
	if skipped := slices.IndexFunc(l.records[:top], func(r record) bool { return !r.comment }); skipped >= 0 {
		t.Note("skipped the text above line %d, where the table starts", lineAt(sample, l.records[top].start))
	}
	t.Header = o.Header == HeaderYes || o.Header == HeaderAuto && (l.records[top].comment && l.isCommentedHeader(top) || l.isHeader(top, o.Expect))
	first, err := d.name(l, l.records[top], o.Header == HeaderAuto)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Row(lineAt(sample, l.records[top].start)), err)
	}
	if t.Header && l.isUnits(top+1) {
		units := l.records[top+1]
		t.Note("skipped line %d, which gives units", lineAt(sample, units.start))
		first = units.end
	}
	d.skip = lineAt(sample, first) - 1
	d.guessDecimalMark(l.body, first)
	d.noteCharset(o.Charset)
	return t, nil
}

func lineAt(text []byte, at int) int { return 1 + bytes.Count(text[:at], []byte{'\n'}) }

// name names the columns, given the top record, and returns where the rows start.
func (d *delimited) name(l layout, top record, guessed bool) (int, error) {
	t := d.table
	if !t.Header {
		t.Names, t.Padding = table.Numbered(1, l.filled), l.width-l.filled
		if guessed && l.width > 1 {
			t.Note("the first row looks like data, so the columns are called x1 to x%d; %s reads it as names", l.filled, setting.Header.To("yes"))
		}
		return top.start, nil
	}
	if top.comment {
		top = l.uncomment(top)
	}
	if l.hasRowNames(top) && len(l.body) > 0 && l.body[len(l.body)-1].start > top.start {
		if !l.labelsRows() {
			return 0, fmt.Errorf("the header has %d names, but the rows have %d cells", len(top.fields), l.width)
		}
		top.fields = append([][]byte{nil}, top.fields...)
	}
	t.Names = make([]string, max(l.filled, top.extent()))
	for j, text := range top.fields[:top.extent()] {
		t.Names[j] = string(text)
	}
	if words, numbers := l.overNumbers(top); guessed && numbers >= max(words, 1) {
		t.Note("read the first row as column names, though it has numbers; %s reads it as data", setting.Header.To("no"))
	}
	t.RowNames = len(t.Names) > 1 && slices.Contains([]string{"", "Unnamed: 0", "...1"}, t.Names[0])
	return top.end, nil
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
