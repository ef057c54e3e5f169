// Package request lets a package beside or above the root take riata.Data and
// riata.Options, without a second copy of the root's checks and conversions.
package request

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/sample"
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

// CheckForPasses takes a riata.Options and a *riata.Selection, which is nil for a path alone.
// It is selection.CheckForPasses, and returns the family too.
var CheckForPasses func(options, how any) (f family.Family, randomFolds int, err error)

// FitByPasses takes the same, and returns a *riata.Model. dealt says whether the folds are random.
var FitByPasses func(ctx context.Context, rows *sample.Partitions, dealt bool, options, how any) (model any, err error)
