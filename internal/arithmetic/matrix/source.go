package matrix

import (
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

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
	// genotypes is the storage, if it is of that kind.
	genotypes *genotypes
	convoy    *parallel.Convoy // set while folds share their passes
}

// NewSource prepares m for viewing.
func NewSource(m *Matrix) *Source {
	s := &Source{Matrix: m}
	s.loader, s.algebra = m.cells.open()
	s.genotypes, _ = m.cells.(*genotypes)
	if m.file != nil {
		s.sketched = m.stored > mappedCopyBytes
		if cache, ok := s.loader.(interface{ limitTo(bytes int) }); ok {
			cache.limitTo(mappedCopyBytes)
		}
	}
	return s
}
