package matrix

import "sync"

// A Source is a matrix and the derived data that all its views share, such as
// the folds of a cross-validation. Its first view must be complete before
// another is begun; after that it is safe for concurrent use.
type Source struct {
	*Matrix
	loader
	algebra  algebra
	decoders sync.Pool
	sketch   *sketch
	sketched bool // the sketch is filled, or there is none
}

// NewSource prepares m for viewing.
func NewSource(m *Matrix) *Source {
	s := &Source{Matrix: m}
	s.loader, s.algebra = m.cells.open()
	return s
}
