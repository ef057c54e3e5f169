package table

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/packed"
)

// A Cache keeps the blocks of a whole pass in a temporary file, as the cursor decoded
// them. It serves every later pass that wants those columns, or some, in the same modes.
type Cache struct {
	file  packed.File
	modes []Mode // nil unless a whole pass is held
}

// Clear gives back the cache's room.
func (c *Cache) Clear() {
	c.file.Clear()
	c.modes = nil
}

// Cached reports whether a pass in these modes would leave the table's files unread.
func (t *Table) Cached(modes []Mode) bool {
	if t.Cache == nil || t.Cache.modes == nil {
		return false
	}
	for j, held := range t.Cache.modes {
		if modes[j] != Skip && modes[j] != held {
			return false
		}
	}
	return true
}

// A packer turns one worker's blocks into records.
type packer struct {
	packed.Writer
	codeOf      map[string]int
	rows, codes []int
}

// pack takes the first columns of b, since attached ones are in memory anyway.
func (p *packer) pack(b *Block, columns int) {
	p.Reset()
	p.Int(b.Rows())
	p.Rising(b.Lines)
	p.Text([]byte(b.File))
	for _, odd := range b.Odd {
		p.Int(odd.Count)
		p.Int(odd.First)
	}
	for j := range columns {
		if c := &b.Columns[j]; c.Mode != Skip {
			p.Section(func() { p.packColumn(c) })
		}
	}
}

func (p *packer) packColumn(c *Column) {
	gaps := 0
	if c.Gaps {
		gaps = 1
	}
	p.Int(int(c.Marks)<<1 | gaps)
	if c.Mode.Numeric() {
		p.Floats(c.Values)
	}
	if p.Int(len(c.Cells)); len(c.Cells) > 0 {
		p.packCells(c.Cells)
	}
}

// packCells writes each distinct text once.
func (p *packer) packCells(cells []Cell) {
	if p.codeOf == nil {
		p.codeOf = map[string]int{}
	}
	clear(p.codeOf)
	p.rows, p.codes = p.rows[:0], p.codes[:0]
	p.Section(func() {
		for _, x := range cells {
			code, seen := p.codeOf[string(x.Text)]
			if !seen {
				code = len(p.codeOf)
				p.codeOf[string(x.Text)] = code
				p.Text(x.Text)
			}
			p.rows, p.codes = append(p.rows, x.Row), append(p.codes, code)
		}
	})
	p.Rising(p.rows)
	packed.WriteWhole(&p.Writer, p.codes)
}

// A replay is a cursor over a Cache.
type replay struct {
	cache *Cache
	last  packed.Record
}

func (r *replay) Close() {}

func (r *replay) Next(b *Block) (decode func() error, err error) {
	r.last, err = r.cache.file.After(r.last)
	record := r.last
	return func() error { return r.unpack(record, b) }, err
}

func (r *replay) unpack(record packed.Record, b *Block) error {
	in, err := record.Read(&b.Raw)
	if err != nil {
		return err
	}
	b.Reset(in.Int(), 0)
	in.Rising(b.Lines)
	b.File, b.Done = string(in.Text()), record.Done()
	for kind := range b.Odd {
		b.Odd[kind].Count, b.Odd[kind].First = in.Int(), in.Int()
	}
	var u unpacker
	for j, held := range r.cache.modes {
		if held == Skip {
			continue
		}
		if section := in.Section(); b.Columns[j].Mode != Skip {
			u.unpackColumn(&section, &b.Columns[j])
		}
	}
	return nil
}

// An unpacker has room that the columns of a block share.
type unpacker struct {
	rows, codes []int
	texts       [][]byte
}

func (u *unpacker) unpackColumn(in *packed.Reader, c *Column) {
	flags := in.Int()
	if c.Marks, c.Gaps = cell.Marks(flags>>1), flags&1 != 0; c.Mode.Numeric() {
		in.Floats(c.Values)
	}
	count := in.Int()
	if count == 0 {
		return
	}
	distinct := in.Section()
	u.rows, u.codes, u.texts = slices.Grow(u.rows[:0], count)[:count], slices.Grow(u.codes[:0], count)[:count], u.texts[:0]
	in.Rising(u.rows)
	packed.ReadWhole(in, u.codes)
	for k, code := range u.codes {
		if code == len(u.texts) {
			u.texts = append(u.texts, distinct.Text())
		}
		c.Cells = append(c.Cells, Cell{u.rows[k], u.texts[code]})
	}
}
