package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A call is one run of an operation.
type call struct {
	ctx    context.Context // it carries the vocabulary
	cancel context.CancelFunc

	mutex   sync.Mutex
	started bool
	lent    map[string]any // slices of the caller's memory, by path
	misuse  error          // the first fault before the start

	share atomic.Uint64 // the bits of the progress
	done  chan struct{}

	exchange *exchange

	// These belong to the operation until done is closed.
	outputs []array
	reply   []byte
}

func newCall(frontName string) *call {
	front, known := setting.FrontNamed(frontName)
	c := &call{lent: map[string]any{}, done: make(chan struct{}), exchange: newExchange()}
	c.ctx, c.cancel = context.WithCancel(message.WithVocabulary(context.Background(), message.Vocabulary{Front: front}))
	if !known {
		c.misuse = badRequest("there is no front %q", frontName)
	}
	return c
}

func (c *call) lend(path, kind string, data unsafe.Pointer, count int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.started {
		return
	}
	values, err := borrow(kind, data, count)
	switch {
	case err != nil:
		c.misuse = cmp.Or(c.misuse, badRequest("the array %q: %v", path, err))
	case c.lent[path] != nil:
		c.misuse = cmp.Or(c.misuse, badRequest("the array %q is lent twice", path))
	}
	c.lent[path] = values
}

func (c *call) start(operation string, request []byte) {
	if c.claim() {
		go c.answer(operation, request)
	}
}

// claim reports whether the caller is the first to start the call.
func (c *call) claim() (first bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	first, c.started = !c.started, true
	return first
}

type reply struct {
	Result json.RawMessage `json:"result,omitempty"`
	Arrays []array         `json:"arrays,omitempty"`
	Error  *failure        `json:"error,omitempty"`
}

func (c *call) answer(operation string, request []byte) {
	defer close(c.done)
	result, err := c.run(operation, request)
	r := reply{Result: result, Arrays: c.outputs}
	if err != nil {
		c.outputs, r = nil, reply{Error: failureOf(err, message.VocabularyOf(c.ctx))}
	} else {
		c.advance(1, 1)
	}
	c.reply, _ = json.Marshal(r) // it holds only text, integers and checked JSON
}

// run returns the encoded result. A panic becomes an error, since it would
// otherwise end the caller's process.
func (c *call) run(name string, request []byte) (encoded []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = message.Internal(cause)
		}
	}()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	operation, known := operations[name]
	switch {
	case c.misuse != nil:
		return nil, c.misuse
	case !known:
		return nil, badRequest("there is no operation %q", name)
	}
	result, err := operation(c, request)
	if err != nil {
		return nil, err
	}
	if encoded, err = json.Marshal(result); err != nil {
		return nil, message.Internal(err)
	}
	return encoded, nil
}

// useLabels makes errors and notes give columns and classes by the user's own labels.
func (c *call) useLabels(features, classes []string) {
	label := func(noun string, labels []string, k int) string {
		if k < 0 || k >= len(labels) {
			return ""
		}
		return fmt.Sprintf("%s %q", noun, labels[k])
	}
	words := message.VocabularyOf(c.ctx)
	words.Name = func(reference any) string {
		switch k := reference.(type) {
		case message.Column:
			return label("column", features, int(k))
		case message.Class:
			if classes != nil && int(k) >= len(classes) { // its number might pass for a label
				return "any other class"
			}
			return label("class", classes, int(k))
		}
		return ""
	}
	c.ctx = message.WithVocabulary(c.ctx, words)
}

// advance is the library's Progress function.
func (c *call) advance(done, total int) {
	c.share.Store(math.Float64bits(float64(done) / float64(max(total, 1))))
}

func (c *call) progress() float64 { return math.Float64frombits(c.share.Load()) }

func (c *call) isDone() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

// wait reports whether the call is done within the limit, of which a negative one is none.
func (c *call) wait(limit time.Duration) bool {
	if c.isDone() {
		return true
	}
	var timeout <-chan time.Time
	if limit >= 0 {
		timeout = time.After(limit)
	}
	select {
	case <-c.done:
	case <-timeout:
	}
	return c.isDone()
}

// stop returns once nothing reads the lent arrays.
func (c *call) stop() {
	c.cancel()
	c.start("", nil) // so that a call that never started ends too
	<-c.done
}
