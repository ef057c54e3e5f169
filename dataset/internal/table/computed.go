package table

// AddColumn gives t a last column that the file does not store. Its cells are
// computed from their 1-based row numbers.
func (t *Table) AddColumn(name string, text func(row int) []byte) {
	start, at := t.Start, len(t.Names)
	t.Names = append(t.Names, name)
	t.Start = func(threads int) (Cursor, error) {
		cursor, err := start(threads)
		if err != nil {
			return nil, err
		}
		return computed{cursor, at, text}, nil
	}
}

type computed struct {
	Cursor
	at   int
	text func(row int) []byte
}

func (c computed) Next(b *Block) (func() error, error) {
	decode, err := c.Cursor.Next(b)
	return func() error {
		err := decode()
		for i := 0; i < b.Rows() && err == nil && b.Columns[c.at].Mode != Skip; i++ {
			b.Columns[c.at].SetText(i, c.text(b.Lines[i]))
		}
		return err
	}, err
}
