package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/riata-solver/riata"
)

// A call is one run of an operation.
type call struct {
	ctx     context.Context
	cancel  context.CancelFunc
	inputs  map[string]any // slices of the caller's memory, valid until the call ends
	outputs []array
}

func newCall() *call {
	ctx, cancel := context.WithCancel(context.Background())
	return &call{ctx: ctx, cancel: cancel, inputs: map[string]any{}}
}

// An operation answers a JSON request with a value to be encoded as JSON.
type operation func(c *call, request []byte) (any, error)

// decoding makes an operation of a function of the decoded request.
func decoding[Request any](f func(*call, Request) (any, error)) operation {
	return func(c *call, text []byte) (any, error) {
		var request Request
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		err := decoder.Decode(&request)
		if fault, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			field := fault.Field[strings.LastIndex(fault.Field, ".")+1:]
			err = &riata.OptionError{Option: field, Reason: fmt.Sprintf("expected %s, not %s", fault.Type.Kind(), fault.Value)}
		}
		if err != nil {
			return nil, err
		}
		return f(c, request)
	}
}

type reply struct {
	Result json.RawMessage `json:"result,omitempty"`
	Arrays []array         `json:"arrays,omitempty"`
	Error  *failure        `json:"error,omitempty"`
}

// A failure is an error, sorted into the kinds that Python tells apart.
type failure struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
	// Option names the field at fault, which Message then leaves out.
	Option string `json:"option,omitempty"`
}

// A writeError is a failure to write a file, whatever its cause.
type writeError struct{ error }

func failureOf(err error) *failure {
	if fault, ok := errors.AsType[*riata.OptionError](err); ok {
		return &failure{Kind: "value", Message: fault.Reason, Option: fault.Option}
	}
	kind := "value"
	if _, ok := errors.AsType[*fs.PathError](err); ok || errors.As(err, &writeError{}) {
		kind = "file"
	}
	if errors.Is(err, fs.ErrNotExist) {
		kind = "no file"
	}
	return &failure{Kind: kind, Message: err.Error()}
}

// run returns the encoded reply. A panic becomes a failure, since it would
// otherwise end the interpreter.
func (c *call) run(name string, request []byte) (encoded []byte) {
	var r reply
	defer func() {
		if cause := recover(); cause != nil {
			r = reply{Error: &failure{Kind: "internal", Message: fmt.Sprint("internal error, please report it: ", cause)}}
		}
		encoded, _ = json.Marshal(r) // it holds only text, integers and checked JSON
	}()
	op, ok := operations[name]
	if !ok {
		panic("there is no operation " + name)
	}
	result, err := op(c, request)
	if err == nil {
		r.Result, err = json.Marshal(result)
	}
	if r.Arrays = c.outputs; err != nil {
		r = reply{Error: failureOf(err)}
	}
	return nil
}
