package message

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/riata-solver/riata/internal/model/setting"
)

// Errorf is fmt.Errorf for a message that holds references.
func Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return &wordedError{err, Text{err.Error(), format, args}}
}

type wordedError struct {
	error
	message Text
}

func (e *wordedError) Unwrap() error { return e.error }
func (e *wordedError) text() Text    { return e.message }

// A Kind says what a Refusal finds fault with.
type Kind string

// The kinds of refusal.
const (
	OfOption  Kind = "option"
	OfData    Kind = "data"
	OfClasses Kind = "classes"
)

// A Refusal is an error in a caller's input, with its facts as values. Find it in
// an error with errors.AsType.
type Refusal struct {
	Kind Kind
	// Setting is the option at fault, or the field of the data.
	Setting setting.Setting
	// Row and Column locate a fault in that field, or are -1.
	Row, Column int
	// Counts holds the rows of positive weight in each class, for OfClasses.
	Counts []int
	Reason Text
}

// BadOption refuses a setting that is out of range or makes no sense with the others.
func BadOption(option setting.Setting, format string, args ...any) error {
	return Refusal{Kind: OfOption, Setting: option, Row: -1, Column: -1, Reason: New(format, args...)}.Err()
}

// BadData refuses a field of the data. Row and column are -1 where the fault has no single one.
func BadData(field setting.Setting, row, column int, format string, args ...any) error {
	return Refusal{Kind: OfData, Setting: field, Row: row, Column: column, Reason: New(format, args...)}.Err()
}

// BadClasses refuses a response for the numbers of rows in its classes.
func BadClasses(counts []int, format string, args ...any) error {
	return Refusal{Kind: OfClasses, Setting: setting.Y, Row: -1, Column: -1, Counts: counts, Reason: New(format, args...)}.Err()
}

// Err returns the refusal as the error to give a caller. To amend an error,
// change a copy of its Refusal and call Err.
func (r Refusal) Err() error { return publish(&r) }

// Blame says where a refusal arose, such as in a fold, when all the rows together
// would not have met it. It returns any other error as it is.
func Blame(err error, where Text) error {
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		return err
	}
	amended := *refusal
	amended.Reason = New("%s, %s", where, refusal.Reason)
	return amended.Err()
}

var publish = func(r *Refusal) error { return r }

// PublishAs is for the root's init. It says how a refusal is wrapped in the public
// error types, which the packages that refuse cannot import. A program that can
// name those types has imported the root, and so always gets them.
func PublishAs(wrap func(*Refusal) error) { publish = wrap }

func (r *Refusal) Error() string { return r.text().String() }

func (r *Refusal) text() Text {
	if r.Kind == OfClasses {
		var counts Text
		for class, count := range r.Counts {
			counts = counts.and(New("%s has %d", Class(class), count))
		}
		return New("%s (rows: %s)", r.Reason, counts)
	}
	place := New("%s", r.Setting)
	if r.Row >= 0 {
		place = place.and(New("%s", Row(r.Row)))
	}
	switch {
	case r.Column >= 0 && r.Setting == setting.X:
		place = place.and(New("%s", Column(r.Column)))
	case r.Column >= 0:
		place = place.and(New("column %d", position(r.Column)))
	}
	return New("%s: %s", place, r.Reason)
}

// and continues a list.
func (t Text) and(next Text) Text {
	if t.format == "" {
		return next
	}
	return Text{t.inGo + ", " + next.inGo, t.format + ", " + next.format, append(t.args, next.args...)}
}

// ErrInternal matches, by errors.Is, a fault of Riata's own rather than of its input.
var ErrInternal = errors.New("internal error")

// Internal returns the error for a recovered panic. Call it in the deferred
// function, where the stack is still that of the panic.
func Internal(cause any) error {
	if _, fault := cause.(interface{ Addr() uintptr }); fault { // see debug.SetPanicOnFault
		return errors.New("a mapped file could not be read: it was cut short while in use, or its disk failed")
	}
	return fmt.Errorf("%w, please report it: %v\n%s", ErrInternal, cause, debug.Stack())
}
