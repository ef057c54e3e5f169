package dataset

import (
	"errors"
	"fmt"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/output/safetext"
)

// ErrUsage matches, by errors.Is, an error in the Options rather than in the
// data: an unknown column or sheet, no target, a value that an option does not take.
var ErrUsage = table.ErrUsage

// A LabelsError reports a target that holds text where numbers are needed.
type LabelsError struct {
	Column string
	Labels []string // the distinct values, sorted
}

func (e *LabelsError) Error() string {
	return fmt.Sprintf("the target %q holds text (%s), not numbers", e.Column, table.List(e.Labels))
}

// A TooLargeError reports a matrix that would not fit in memory.
type TooLargeError struct {
	Rows, Columns int
	Need, Limit   int64 // bytes
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("%d rows by %d columns need %s of memory, but only %s can be used",
		e.Rows, e.Columns, byteSize(e.Need), byteSize(e.Limit))
}

func byteSize(n int64) string {
	if n >= 1e9 {
		return fmt.Sprintf("%.1f GB", float64(n)/1e9)
	}
	return fmt.Sprintf("%.3g MB", float64(n)/1e6)
}

// A fileError is an error that names its file.
type fileError struct {
	path string
	err  error
}

func (e *fileError) Unwrap() error { return e.err }

func (e *fileError) Error() string { return fileName(e.path) + ": " + e.err.Error() }

// inFile makes err name a file, unless it is nil or does already.
func inFile(path string, err error) error {
	if _, named := errors.AsType[*fileError](err); named || err == nil {
		return err
	}
	return &fileError{path, err}
}

func fileName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return safetext.Terminal(path)
}
