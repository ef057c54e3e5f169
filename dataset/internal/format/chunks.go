package format

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
)

const (
	chunkBytes  = 256 << 10
	footerBytes = 4 << 10 // so much is held back, so that the last chunk has all of a footer
)

type delimitedCursor struct {
	*delimited
	text  *input.Text
	carry []byte // lines that were read but are not yet in a block
	line  int    // the number of the first of them
	size  int    // the bytes to read for a block
}

func (d *delimited) start(int) (table.Cursor, error) {
	text, err := d.in.Text(d.charset)
	if err != nil {
		return nil, err
	}
	// A wide table takes several rows at a time, to spread the cost of each column.
	size := min(max(chunkBytes, 128*len(d.table.Names)), 16<<20)
	return &delimitedCursor{delimited: d, text: text, line: 1, size: size}, nil
}

func (c *delimitedCursor) Close() { c.text.Close() }

func (c *delimitedCursor) Next(b *table.Block) (func() error, error) {
	chunk, err := c.nextChunk(b)
	if err != nil {
		return nil, err
	}
	first := c.line
	c.line = c.text.Lines() + 1 - bytes.Count(c.carry, []byte{'\n'})
	b.Reset(min(c.line-first, len(chunk)/len(c.table.Names)+1), first)
	b.Done = c.text.Done()
	if c.text.Ended() {
		c.noteCharset(c.text.Charset)
		chunk = c.cutFooter(chunk, first)
	}
	return func() error { return c.decode(chunk, first, b) }, nil
}

// nextChunk reads whole records into b.Raw.
func (c *delimitedCursor) nextChunk(b *table.Block) (chunk []byte, err error) {
	if c.text.Ended() {
		return nil, io.EOF
	}
	b.Raw = append(b.Raw[:0], c.carry...)
	for start := 0; ; {
		if b.Raw, err = c.text.Append(b.Raw, max(c.size, len(b.Raw)-start)); err != nil {
			return nil, err
		}
		for ; c.line <= c.skip && start < len(b.Raw); c.line++ {
			start += bytes.IndexByte(b.Raw[start:], '\n') + 1
		}
		chunk = b.Raw[start:]
		end := len(chunk)
		if !c.text.Ended() {
			end = c.dialect.boundary(chunk, end-footerBytes)
		}
		if end > 0 || c.text.Ended() {
			c.carry = append(c.carry[:0], chunk[end:]...)
			return chunk[:end], nil
		}
		if len(chunk) > 2*input.MaxLine {
			return nil, fmt.Errorf("line %d: %w", c.line, errOpenQuote)
		}
	}
}

var totalLabel = regexp.MustCompile(`^(?i)((grand )?totals?|sum|summe|gesamt|totale|totaal|итого|合计|总计|合計):?$`)

// cutFooter removes what follows the table: a row of totals, and remarks that
// an empty row sets off.
func (d *delimited) cutFooter(chunk []byte, line int) []byte {
	var rows []record
	for at := d.dialect.boundary(chunk, len(chunk)-footerBytes); at < len(chunk); {
		fields, next, err := d.dialect.record(chunk, at)
		if err != nil {
			return chunk
		}
		rows, at = append(rows, record{fields: fields, start: at}), next
	}
	end := len(chunk)
	for len(rows) > 0 && len(d.table.Names) > 1 {
		r := rows[len(rows)-1]
		rows = rows[:len(rows)-1]
		label := r.fields[max(0, slices.IndexFunc(r.fields, isFilled))]
		where := line - 1 + lineAt(chunk, r.start)
		switch {
		case r.extent() == 0:
			end = r.start
		case bytes.HasPrefix(label, []byte("```")) && r.extent() == 1:
			end = r.start
		case totalLabel.Match(label) && len(rows) > 0 && bytes.Count(chunk, label) == 1:
			d.table.Note("left out line %d, which is a row of totals", where)
			return chunk[:r.start]
		case r.extent() > 1 || !isWord(label) || !bytes.ContainsAny(label, " :"):
			return d.cutRemarks(chunk, end, line)
		}
	}
	return chunk
}

func (d *delimited) cutRemarks(chunk []byte, end, line int) []byte {
	if len(bytes.Trim(chunk[end:], " \t\n\"`"+string(rune(d.dialect)))) > 0 {
		d.table.Note("skipped the text below line %d, where the table ends", line-2+lineAt(chunk, end))
	}
	return chunk[:end]
}
