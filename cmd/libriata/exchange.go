package main

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// openCalls holds those that C has a handle to, by that uintptr.
var openCalls sync.Map

// An exchange lets a long call put questions to rows that only the client can reach. The client
// takes and answers them with the operation serve. It is part of its call, and so ends with it.
type exchange struct {
	questions chan question
	answers   chan answer
	awaited   atomic.Bool // the client has a question
}

func newExchange() *exchange {
	return &exchange{questions: make(chan question), answers: make(chan answer, 1)}
}

type question struct {
	encoded []byte
	// Size is the number of sums that a pass wants. Passes and Gap tell how far the fit has come.
	Size   int      `json:"size,omitempty"`
	Passes int      `json:"passes,omitempty"`
	Gap    *float64 `json:"gap,omitempty"`
	// These are as in a partitioned.Question.
	Columns   []int `json:"columns,omitempty"`
	FirstOnly bool  `json:"first_only,omitempty"`
}

type answer struct {
	sums    []float64
	encoded []byte
}

func (e *exchange) ask(ctx context.Context, q question) (answer, error) {
	select {
	case e.questions <- q:
	case <-ctx.Done():
	}
	select {
	case a := <-e.answers:
		if len(a.sums) != q.Size {
			return a, badRequest("there are %d sums, and the pass has %d", len(a.sums), q.Size)
		}
		return a, nil
	case <-ctx.Done():
		return answer{}, ctx.Err()
	}
}

// A served call is a *call, or what C's handle wraps it in.
type served interface{ served() *call }

func (c *call) served() *call { return c }

type serveRequest struct {
	Handle uintptr `json:"handle"`
	// One of these answers the last question. The lists of Sums are added in order.
	Sums   [][]float64 `json:"sums"`
	Answer []byte      `json:"answer"`
}

// serve hands in any answer and waits for the call's next question, which it outputs. The
// result is null once the call is done.
func serve(c *call, r serveRequest) (any, error) {
	found, open := openCalls.Load(r.Handle)
	if !open || found.(served).served() == c {
		return nil, badRequest("there is no call %d to serve", r.Handle)
	}
	asker := found.(served).served()
	if err := r.handIn(asker.exchange); err != nil {
		return nil, err
	}
	select {
	case q := <-asker.exchange.questions:
		asker.exchange.awaited.Store(true)
		output(c, "question", q.encoded)
		return q, nil
	case <-asker.done:
		return nil, nil
	case <-c.ctx.Done():
		return nil, c.ctx.Err()
	}
}

// handIn copies the answer, since the asker may outlast the call that it was lent to.
func (r serveRequest) handIn(e *exchange) error {
	a := answer{encoded: slices.Clone(r.Answer)}
	for k, part := range r.Sums {
		switch {
		case k == 0:
			a.sums = append(matrix.Allocate[float64](len(part))[:0], part...)
		case len(part) != len(a.sums):
			return badRequest("the lists of sums differ in length")
		default:
			kernel.Axpy(1, part, a.sums)
		}
	}
	given := r.Sums != nil || r.Answer != nil
	if !e.awaited.CompareAndSwap(given, false) {
		return badRequest("each question takes one answer")
	}
	if given {
		e.answers <- a
	}
	return nil
}
