package effort

import (
	"fmt"
	"strings"
)

// A Kind is a unit of work.
type Kind int

// The kinds. The first three are iterations.
const (
	Sweeps         Kind = iota // of coordinate descent, over the working set
	ActiveSetSteps             // searches along a direction on the active set
	ConjugateSteps             // of conjugate gradients, each one product with the Hessian
	OuterSteps                 // proximal Newton steps, each one gradient of the loss
	Hessians                   // taken anew
	GramRows                   // computed from the data
	FactorRows                 // appended to a Cholesky factor
	FullScans                  // of every column outside the working set
	ScannedColumns             // read in the other scans
	kinds
)

var kindNames = [kinds]string{"sweeps", "active-set steps", "conjugate steps", "outer steps", "Hessians",
	"Gram rows", "factor rows", "full scans", "scanned columns"}

func (k Kind) String() string { return kindNames[k] }

// Work holds a count for each Kind.
type Work [kinds]int

// Add takes in the counts of other.
func (w *Work) Add(other Work) {
	for kind, count := range other {
		w[kind] += count
	}
}

func (w Work) String() string {
	var parts []string
	for kind, count := range w {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", Kind(kind)))
		}
	}
	return strings.Join(parts, ", ")
}
