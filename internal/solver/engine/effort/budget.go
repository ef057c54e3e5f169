// Package effort limits and counts the work of the engine. Counts depend on the
// problem alone, so a test can bound them where it could not bound a time.
package effort

import (
	"context"
	"time"
)

// A Budget says when to give up on one lambda, and counts what was done for it.
type Budget struct {
	ctx         context.Context
	deadline    time.Time // zero for none
	used, limit int
	work        Work
}

// Restart allows limit more iterations, and forgets those taken.
func (b *Budget) Restart(ctx context.Context, deadline time.Time, limit int) {
	*b = Budget{ctx: ctx, deadline: deadline, limit: limit}
}

// SetDeadline replaces the deadline.
func (b *Budget) SetDeadline(deadline time.Time) { b.deadline = deadline }

// Context returns the context that the budget ends with.
func (b *Budget) Context() context.Context { return b.ctx }

// Cancelled reports whether the caller no longer wants any result.
func (b *Budget) Cancelled() bool { return b.ctx.Err() != nil }

// Spent reports whether iteration must stop.
func (b *Budget) Spent() bool {
	return b.used >= b.limit || b.Cancelled() || !b.deadline.IsZero() && time.Now().After(b.deadline)
}

// Take uses one iteration of the given kind, if there is one left.
func (b *Budget) Take(kind Kind) bool {
	if b.Spent() {
		return false
	}
	b.used++
	b.work[kind]++
	return true
}

// Count records work that is not an iteration.
func (b *Budget) Count(kind Kind, amount int) { b.work[kind] += amount }

// Iterations returns the number taken.
func (b *Budget) Iterations() int { return b.used }

// Work returns all that was taken or counted.
func (b *Budget) Work() Work { return b.work }
