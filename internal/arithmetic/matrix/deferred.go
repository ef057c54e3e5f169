package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// A deferral stands for a dense column that is not kept decoded. Each use
// computes it again, with the same bits: the Column's entries less shift, or if
// those are empty, the storage's column less shift.
type deferral struct {
	source *Source
	column int
	shift  float64
}

// A decoder is one goroutine's room for deferred columns.
type decoder struct {
	panel
	unread []int // the storage's numbers of the columns being decoded
}

// borrowDecoder returns a decoder, to be put back in s.decoders.
func (s *Source) borrowDecoder() *decoder {
	if d, ok := s.decoders.Get().(*decoder); ok {
		return d
	}
	return new(decoder)
}

// decode returns rows lo to hi of x, for deferred columns that all have entries
// or are all empty.
func (d *decoder) decode(columns []*Column, lo, hi int) [][]float64 {
	if !columns[0].empty() {
		decoded := d.vectors(len(columns), hi-lo)
		for k, c := range columns {
			part := c.rows(lo, hi)
			part.affine(decoded[k], c.deferred.shift, 1)
		}
		return decoded
	}
	d.unread = d.unread[:0]
	for _, c := range columns {
		d.unread = append(d.unread, c.deferred.column)
	}
	// These are copies, since a storage that can lend a column never leaves it empty.
	decoded := columns[0].deferred.source.cells.read(d.unread, lo, hi, &d.panel)
	for k, c := range columns {
		if c.deferred.shift != 0 {
			kernel.Affine(decoded[k], decoded[k], c.deferred.shift, 1)
		}
	}
	return decoded
}

// decoded calls use with the x of a deferred column.
func (c *Column) decoded(use func(x entries)) {
	source := c.deferred.source
	d := source.borrowDecoder()
	defer source.decoders.Put(d)
	use(entries{values: d.decode([]*Column{c}, 0, source.rows)[0]})
}
