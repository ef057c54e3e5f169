package riata

import (
	"fmt"
	"strings"

	"github.com/riata-solver/riata/internal/model/message"
)

func init() { message.PublishAs(publicError) }

// publicError gives a refusal, from whichever package, its public type.
func publicError(r *message.Refusal) error {
	switch r.Kind {
	case message.OfOption:
		return &OptionError{Option: r.Setting.String(), Reason: r.Reason.String(), cause: r}
	case message.OfData:
		return &DataError{Field: r.Setting.String(), Row: r.Row, Column: r.Column, Reason: r.Reason.String(), cause: r}
	}
	return &ClassError{Counts: r.Counts, Reason: r.Reason.String(), cause: r}
}

// An OptionError reports a setting that is out of range or makes no sense with
// the others.
type OptionError struct {
	// Option is the field at fault, as of [Options] or [Selection], or the type
	// of an argument, such as "Prediction".
	Option string
	Reason string

	cause error
}

// Unwrap returns the error in the form that the other fronts put in their own words.
func (e *OptionError) Unwrap() error { return e.cause }

func (e *OptionError) Error() string { return e.Option + ": " + e.Reason }

// A DataError reports observations that cannot be fitted.
type DataError struct {
	// Field is the field of [Data] at fault.
	Field string
	// Row and Column locate the fault, or are -1 if it has no single one.
	Row, Column int
	Reason      string

	cause error
}

// Unwrap is as for [OptionError].
func (e *DataError) Unwrap() error { return e.cause }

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

// A ClassError reports that the classes of the response cannot be fitted or
// cross-validated, because there is only one or one is too small.
type ClassError struct {
	// Counts holds the number of rows of positive weight in each class.
	Counts []int
	Reason string

	cause error
}

// Unwrap is as for [OptionError].
func (e *ClassError) Unwrap() error { return e.cause }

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
		*err = message.Internal(cause)
	}
}
