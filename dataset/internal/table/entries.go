package table

// Entries are what some consecutive rows of a sparse file list.
type Entries struct {
	First  int   // the position of the first row in the table
	Ends   []int // where each row's entries end
	Index  []int32
	Values []float64

	Raw []byte // space for the cursor's use
}

// Row returns the entries of the row at a position in the table, as in Block.Index.
func (e *Entries) Row(position int) (index []int32, values []float64) {
	start, i := 0, position-e.First
	if i > 0 {
		start = e.Ends[i-1]
	}
	return e.Index[start:e.Ends[i]], e.Values[start:e.Ends[i]]
}
