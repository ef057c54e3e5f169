package dataset

import (
	"errors"
	"runtime"
)

// Shortcuts are the assumptions that let a plain file be read in a single pass.
type shortcuts struct {
	plain    bool // a column that starts with plain numbers holds nothing else
	rowCount bool // the start of the file foretells the number of rows
}

// What a pass can find that calls for a fresh start.
var (
	errSurprise = errors.New("a column holds more than plain numbers")
	errChanged  = errors.New("the file changed while it was being read") // or has more rows than foretold
	errTotals   = errors.New("there are rows of totals, which later passes omit")
)

// attempt calls read, and again without any shortcut that has led it astray.
// Each of the reasons can arise only once.
func attempt(taken shortcuts, read func(shortcuts) error) error {
	for {
		err := read(taken)
		_, tooLarge := errors.AsType[*TooLargeError](err)
		switch {
		case errors.Is(err, errTotals):
		case taken.plain && errors.Is(err, errSurprise):
			taken = shortcuts{}
		case taken.rowCount && (tooLarge || errors.Is(err, errChanged)):
			taken.rowCount = false
		default:
			return err
		}
		runtime.GC() // so that the next matrix takes the place of the last
	}
}
