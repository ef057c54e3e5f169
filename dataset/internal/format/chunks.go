package format

import (
	"bytes"
	"fmt"
	"io"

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
	text, err := d.in.Text(d.options.Charset)
	if err != nil {
		return nil, err
	}
	// A wide table takes several rows at a time, to spread the cost of each column.
	size := min(max(chunkBytes, 512*d.width), 16<<20)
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
	b.Reset(min(c.line-first, len(chunk)/c.width+1), first)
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
		if len(chunk) > input.MaxLine+footerBytes {
			return nil, fmt.Errorf("line %d: %w within the limit of %d MiB", c.line, errOpenQuote, input.MaxLine>>20)
		}
	}
}
