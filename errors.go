package riata

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// An OptionError reports a setting that is out of range or makes no sense with
// the others.
type OptionError struct {
	// Option is the field at fault, as of [Options] or [Selection], or the type
	// of an argument, such as "Prediction".
	Option string
	Reason string
}

func (e *OptionError) Error() string { return e.Option + ": " + e.Reason }

func badOption(option, format string, args ...any) error {
	return &OptionError{Option: option, Reason: fmt.Sprintf(format, args...)}
}

// A DataError reports observations that cannot be fitted.
type DataError struct {
	// Field is the field of [Data] at fault.
	Field string
	// Row and Column locate the fault, or are -1 if it has no single one.
	Row, Column int
	Reason      string
}

func (e *DataError) Error() string {
	place := []string{e.Field}
	if e.Row >= 0 {
		place = append(place, fmt.Sprint("row ", e.Row))
	}
	if e.Column >= 0 {
		place = append(place, fmt.Sprint("column ", e.Column))
	}
	return strings.Join(place, ", ") + ": " + e.Reason
}

func badData(field string, row int, format string, args ...any) error {
	return dataErrorAt(field, row, -1, format, args...)
}

func dataErrorAt(field string, row, column int, format string, args ...any) error {
	return &DataError{Field: field, Row: row, Column: column, Reason: fmt.Sprintf(format, args...)}
}

// blameX turns a fault in a cell of the matrix into a DataError.
func blameX(err error) error {
	if fault, ok := errors.AsType[*matrix.ValueError](err); ok {
		return dataErrorAt("X", fault.Row, fault.Column, "%s", fault.Reason)
	}
	return err
}

// A ClassError reports that the classes of the response cannot be fitted or
// cross-validated, because there is only one or one is too small.
type ClassError struct {
	// Counts holds the number of rows of positive weight in each class.
	Counts []int
	Reason string
}

func (e *ClassError) Error() string {
	counts := make([]string, len(e.Counts))
	for class, count := range e.Counts {
		counts[class] = fmt.Sprintf("class %d has %d", class, count)
	}
	return fmt.Sprintf("%s (rows: %s)", e.Reason, strings.Join(counts, ", "))
}

// recoverAsError keeps a fault in the library from ending the caller's program.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error, please report it: %v\n%s", cause, debug.Stack())
	}
}
