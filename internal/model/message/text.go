// Package message holds the texts of errors and notes. A text refers to settings,
// rows, columns, classes and folds by typed values, and each front spells those in
// its own [Vocabulary]. So no package spells a flag or a field in a literal, and no
// front parses a message.
//
// A text is written as for fmt, with %s for each reference:
//
//	message.New("%s and %s are in one group", message.Column(j), message.Column(k))
//	message.New("%s leaves out such rows", setting.Missing.To("drop"))
//	message.New("at %s %.4g it passes %s", setting.Lambda, lambda, setting.MaxFeatures)
//
// A Text or an error may be an argument of another.
//
// # Errors
//
// [BadOption], [BadData] and [BadClasses] refuse a fit. They are the root's
// OptionError, DataError and ClassError to a caller, from whichever package they
// come. [Errorf] is fmt.Errorf for any other error that holds a reference:
//
//	return message.BadOption(setting.Folds, "give either %s or %s", setting.Folds, setting.FoldOf)
//	return message.BadData(setting.Y, i, -1, "%v is not a count", y)
//	return message.Errorf("line %d is not valid text; give %s", line, setting.Charset)
//
// Their Error methods use Go's names. A front calls [Vocabulary.Explain], which
// also sees through any wrapping, by %w or by an Unwrap method.
//
// # Notes
//
// The public Notes fields are strings. A front puts its vocabulary in the context
// with [WithVocabulary], and a note is spelled once, as it enters such a field:
//
//	path.Notes = append(path.Notes, message.Note(ctx, "see %s", setting.LambdaMinRatio))
//	path.Notes = message.Spell(ctx, texts...) // for code that has no context at hand
package message

import (
	"fmt"
	"strconv"
)

// A Row is the 0-based number of a row of the data. It is spelled with its noun,
// such as "row 3" or "line 5", and so are the other references.
type Row int

// A Column is the 0-based number of a column of the design matrix.
type Column int

// A Class is the 0-based number of a class of the response.
type Class int

// A Fold is the label that the caller gave a fold in FoldOf, or else its 0-based number.
type Fold int

// A position is any other 0-based number, and is spelled with no noun.
type position int

func (r Row) String() string    { return "row " + strconv.Itoa(int(r)) }
func (c Column) String() string { return "column " + strconv.Itoa(int(c)) }
func (c Class) String() string  { return "class " + strconv.Itoa(int(c)) }
func (f Fold) String() string   { return "fold " + strconv.Itoa(int(f)) }

// A Text is a sentence whose references are yet to be spelled. Two are the same
// if their Strings are. The zero Text is empty.
type Text struct {
	inGo   string
	format string
	args   []any
}

// New returns a text. It keeps args, which must not change afterwards.
func New(format string, args ...any) Text {
	return Text{fmt.Sprintf(format, args...), format, args}
}

// String returns the text with Go's names.
func (t Text) String() string { return t.inGo }
