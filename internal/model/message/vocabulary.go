package message

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/riata-solver/riata/internal/model/setting"
)

// A Vocabulary is how one front spells references. The zero value is Go's.
type Vocabulary struct {
	Front setting.Front
	// Name, if set, returns the words for a Row, Column, Class or Fold, such as
	// `column "age"`, or "" to leave it to its number.
	Name func(reference any) string
}

// Spell returns the text in this vocabulary.
func (v Vocabulary) Spell(t Text) string {
	args := make([]any, len(t.args))
	for i, arg := range t.args {
		args[i] = v.spell(arg)
	}
	return fmt.Errorf(t.format, args...).Error() // as Sprintf, but the format may have %w
}

func (v Vocabulary) spell(arg any) any {
	switch arg := arg.(type) {
	case setting.Setting:
		return arg.Name(v.Front)
	case setting.Choice:
		return arg.Name(v.Front)
	case Text:
		return v.Spell(arg)
	case error:
		return errors.New(v.Explain(arg))
	case Row, Column, Class, Fold:
		if v.Name != nil && v.Name(arg) != "" {
			return v.Name(arg)
		}
	}
	if v.Front == setting.R {
		return fromOne(arg)
	}
	return arg
}

// fromOne returns a reference as it is counted from 1. A fold has the caller's own label.
func fromOne(reference any) any {
	switch k := reference.(type) {
	case Row:
		return k + 1
	case Column:
		return k + 1
	case Class:
		return k + 1
	case position:
		return k + 1
	}
	return reference
}

// A worded error has a Text.
type worded interface {
	error
	text() Text
}

// Explain returns err's message in this vocabulary. What a plain wrapper has put
// round a worded error, such as the name of a file, stays as it is.
func (v Vocabulary) Explain(err error) string {
	if inner, ok := errors.AsType[worded](err); ok {
		return strings.Replace(err.Error(), inner.Error(), v.Spell(inner.text()), 1)
	}
	return err.Error()
}

type vocabularyKey struct{}

// WithVocabulary returns a context under which notes are spelled in v.
func WithVocabulary(ctx context.Context, v Vocabulary) context.Context {
	return context.WithValue(ctx, vocabularyKey{}, v)
}

// VocabularyOf returns the context's vocabulary, which by default is Go's.
func VocabularyOf(ctx context.Context) Vocabulary {
	v, _ := ctx.Value(vocabularyKey{}).(Vocabulary)
	return v
}

// Note returns a new text, spelled in the context's vocabulary.
func Note(ctx context.Context, format string, args ...any) string {
	return VocabularyOf(ctx).Spell(New(format, args...))
}

// Spell returns the texts in the context's vocabulary, or nil if there are none.
func Spell(ctx context.Context, texts ...Text) []string {
	var notes []string
	for _, t := range texts {
		notes = append(notes, VocabularyOf(ctx).Spell(t))
	}
	return notes
}
