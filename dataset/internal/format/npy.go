package format

import (
	"fmt"
	"io"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

func openNPY(content *io.SectionReader) (*table.Table, error) {
	a, err := readArrayHeader(io.NewSectionReader(content, 0, content.Size()), content.Size())
	if err != nil {
		return nil, err
	}
	shape := append(slices.Clone(a.shape), 1, 1)
	if len(a.shape) > 2 || a.count == 0 || shape[0] > table.MaxRows || shape[1] > table.MaxColumns {
		return nil, fmt.Errorf("the array has shape %v, but it needs one or two dimensions, of 1 to %d rows and 1 to %d columns", a.shape, table.MaxRows, table.MaxColumns)
	}
	f := npyFile{array: a, content: content, rows: int(shape[0]), cols: int(shape[1]), convert: a.numbers()}
	t := table.FromRanges(f.rows, (*table.Block).BlockRows, f.fill)
	t.Format, t.Names = ".npy", table.Numbered(1, f.cols)
	t.Float32 = !a.isText() && a.size <= 2 || a.kind == 'f' && a.size == 4
	if a.kind == 'f' && a.size >= 4 && !a.bigEndian {
		t.Array = &table.Array{Offset: int(a.offset), Rows: f.rows, CellBytes: a.size, ByColumn: a.fortran}
	}
	return t, nil
}

type npyFile struct {
	*array
	content    io.ReaderAt
	rows, cols int
	convert    numberReader
}

func (f npyFile) fill(b *table.Block, first int) error {
	var section io.SectionReader // a new one for each column would be a wide file's chief garbage
	load := func(element, count int) error {
		b.Raw = slices.Grow(b.Raw[:0], count*f.size)[:count*f.size]
		section = *io.NewSectionReader(f.content, f.offset+int64(element)*int64(f.size), int64(len(b.Raw)))
		return f.read(&section, b.Raw)
	}
	if !f.fortran && slices.ContainsFunc(b.Columns[:f.cols], func(c table.Column) bool { return c.Mode != table.Skip }) {
		if err := load(first*f.cols, b.Rows()*f.cols); err != nil {
			return err
		}
	}
	for j := range f.cols {
		switch c := &b.Columns[j]; {
		case c.Mode == table.Skip:
		case !f.fortran:
			f.fillColumn(c, b.Raw[j*f.size:], f.cols*f.size)
		default:
			if err := load(j*f.rows+first, b.Rows()); err != nil {
				return err
			}
			f.fillColumn(c, b.Raw, f.size)
		}
	}
	return nil
}

func (f npyFile) fillColumn(c *table.Column, raw []byte, step int) {
	if !f.isText() {
		f.convert(c.Values, raw, step)
		c.FromValues()
		return
	}
	for i := range c.Values {
		c.SetText(i, []byte(f.text(raw[i*step:])))
	}
}
