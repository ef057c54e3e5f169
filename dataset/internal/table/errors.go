package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/internal/model/message"
)

// Quote makes text from a file short and safe for a message.
func Quote[T string | []byte](text T) string {
	if runes := []rune(string(text[:min(len(text), 400)])); len(runes) > 60 {
		return strconv.Quote(string(runes[:57]) + "...")
	}
	return strconv.Quote(string(text))
}

// Count writes a number of things.
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

// List quotes the first few items.
func List(items []string) string {
	const shown = 8
	var quoted []string
	for _, item := range items[:min(len(items), shown)] {
		quoted = append(quoted, Quote(item))
	}
	if len(items) > shown {
		return strings.Join(quoted, ", ") + " and " + strconv.Itoa(len(items)-shown) + " more"
	}
	return strings.Join(quoted, ", ")
}

// ErrUsage marks an error in the options rather than in the data.
var ErrUsage = errors.New("bad usage")

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usage returns an error that matches ErrUsage.
func Usage(format string, args ...any) error { return usageError{message.Errorf(format, args...)} }

// Guard turns a panic, as a format's library may raise on a damaged file, into an error.
func Guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the file is damaged (%s)", Quote(fmt.Sprint(cause)))
		}
	}()
	return f()
}
