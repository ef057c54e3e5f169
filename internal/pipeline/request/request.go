// Package request lets a public package beside the root take riata.Data and
// riata.Options, without a second copy of the root's checks and conversions.
package request

import (
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A Request is data and options that have been checked, but for the cells of X.
type Request struct {
	Job      *selection.Job
	X        *matrix.Matrix
	Response *family.Response
}

// Check takes a riata.Data, a riata.Options and a riata.Selection, which this floor
// cannot name. The root's init sets it, so whoever has those values can call it.
var Check func(data, options, how any) (Request, error)
