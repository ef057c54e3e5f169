package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/riata-solver/riata/internal/model/message"
)

// A failure is an error as the reply gives it.
type failure struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
	// Setting is the key of the option or of the data's field that is at fault.
	Setting string `json:"setting,omitempty"`
	Row     *int   `json:"row,omitempty"`
	Column  *int   `json:"column,omitempty"`
	Counts  []int  `json:"counts,omitempty"`
}

// A requestError is a fault of the client's own, which no user could mend.
type requestError struct{ error }

func badRequest(format string, args ...any) error { return requestError{fmt.Errorf(format, args...)} }

// A writeError is a failure to write a file, whatever its cause.
type writeError struct{ error }

func failureOf(err error, words message.Vocabulary) *failure {
	f := &failure{Kind: "input", Message: words.Explain(err)}
	refusal, refused := errors.AsType[*message.Refusal](err)
	switch {
	case errors.Is(err, message.ErrInternal):
		f.Kind = "internal"
	case errors.Is(err, context.Canceled):
		f.Kind = "canceled"
	case errors.As(err, new(requestError)):
		f.Kind = "request"
	case refused:
		f.Kind, f.Setting, f.Counts = string(refusal.Kind), refusal.Setting.Key(), refusal.Counts
		f.Row, f.Column = position(refusal.Row), position(refusal.Column)
	case errors.Is(err, fs.ErrNotExist):
		f.Kind = "no file"
	case errors.As(err, new(*fs.PathError)), errors.As(err, new(writeError)):
		f.Kind = "file"
	}
	return f
}

func position(k int) *int {
	if k < 0 {
		return nil
	}
	return &k
}
