// Package reservoir samples from a stream of unknown length.
package reservoir

import "math/rand/v2"

// A Sample keeps each item that it is offered with the same chance, and makes the
// same choices on every run. The zero value is empty.
type Sample[T any] struct {
	Kept   []T
	random rand.PCG
	seen   uint64
}

// Offer considers one more item for a sample of at most size, and calls item only to keep it.
func (s *Sample[T]) Offer(size int, item func() T) {
	s.seen++
	if len(s.Kept) < size {
		s.Kept = append(s.Kept, item())
	} else if k := s.random.Uint64() % s.seen; k < uint64(size) {
		s.Kept[k] = item()
	}
}
