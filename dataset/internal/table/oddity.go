package table

import "cmp"

// An Oddity is a way in which a line among the rows is other than it may seem.
type Oddity int

// The oddities.
const (
	Empty     Oddity = iota // no row
	Comment                 // no row
	Continued               // the rest of a quoted cell
	HashRow                 // a row, though it starts as a comment does
	oddities
)

// Oddities count the lines of each Oddity.
type Oddities [oddities]struct {
	Count int
	First int    // the line
	File  string // of that line, if the table has several
}

// Add counts lines from the given one on.
func (o *Oddities) Add(kind Oddity, line, count int) {
	o[kind].Count += count
	o[kind].First = cmp.Or(o[kind].First, line)
}

func (o *Oddities) merge(b *Block) {
	for kind, next := range b.Odd {
		if o[kind].Count == 0 {
			o[kind].First, o[kind].File = next.First, b.File
		}
		o[kind].Count += next.Count
	}
}
