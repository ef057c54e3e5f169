package engine

import (
	"context"
	"time"
)

// defaultIterations is far more than a problem that can converge needs.
const defaultIterations = 200_000

// A budget says when to give up on one lambda.
type budget struct {
	ctx         context.Context
	deadline    time.Time // zero for none
	used, limit int
}

func (b *budget) spent() bool {
	return b.used >= b.limit || b.ctx.Err() != nil || !b.deadline.IsZero() && time.Now().After(b.deadline)
}

// take uses one iteration, if there is one left.
func (b *budget) take() bool {
	if b.spent() {
		return false
	}
	b.used++
	return true
}
