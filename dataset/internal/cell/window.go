package cell

const (
	windowFields = 256                          // a window takes no more text once it has so many fields
	stepBytes    = 64                           // it takes text in steps of this size
	windowRoom   = windowFields + stepBytes + 8 // a step may be all delimiters
)

// A lane holds one fact about each field of a window.
type lane [windowRoom]int32

// A window is consecutive fields, read as numbers by vector code that knows
// nothing of rows, columns or quotes. It leaves all that is unusual to Plain.
//
//nolint:unused // assembly uses the fields
type window struct {
	ends   lane                // field k lies between the bytes at ends[k] and ends[k+1]
	values [windowRoom]float64 // NaN where Plain must decide
	shown  lane                // the number's Marks, plus endsLine

	// What the steps of fill hand on.
	borders   lane    // the four bytes from each end on
	tails     lane    // the field's last four bytes
	afterMark lane    // the number of bytes after the last decimal mark, at most 32
	stops     lane    // where the digits end
	digits    lane    // their number
	powers    lane    // the power of ten of the last digit
	signs     lane    // the top half of a float64's sign bit, or all ones for an unusual field
	eights    [3]lane // the digits as three numbers below 10^8

	count int
}

const endsLine = 1 << 8

func (w *window) start(field int) int { return int(w.ends[field]) + 1 }
