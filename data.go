package riata

import (
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Data holds the observations. Every slice has one value for each row of X.
type Data struct {
	X *design.Matrix
	// Y is the response: any number for Gaussian, 0 or 1 for Binomial, a count
	// for Poisson, a class number for Multinomial, a time for Cox.
	Y []float64
	// Responses holds several Gaussian responses, in place of Y.
	Responses [][]float64
	// Events is true where a Cox time is an event, and false where it is censored.
	Events []bool
	// Start, if set, is when each Cox row enters: it is at risk at t if Start < t <= Y.
	// A subject whose predictors change has a row for each stretch of time.
	Start []float64
	// Strata, if set, labels each Cox row. Strata share the coefficients, but each has
	// its own risk sets and baseline hazard.
	Strata []string
	// Weights, if set, are nonnegative. Beside a weight of 1, one of 2 counts as two
	// equal rows. Equal weights of any size are as good as none.
	Weights []float64
	// Offset, if set, is added to the linear predictor with no coefficient. For
	// an exposure, which multiplies a mean that has a log link, give its log.
	Offset []float64
	// Trials, if set, makes a Binomial Y the count of successes out of these. The
	// fit is that of a row for each trial, except that folds keep them together.
	Trials []float64
}

func (d *Data) matrix() *matrix.Matrix { return (*matrix.Matrix)(d.X) }

// response returns that of data which has been checked.
func (d *Data) response() *family.Response { return d.given().Pooled() }

func (d *Data) given() *family.Response {
	return &family.Response{Y: d.Y, Responses: d.Responses, Events: d.Events, Start: d.Start, Strata: d.Strata, Weights: d.Weights, Offset: d.Offset, Trials: d.Trials}
}

// check validates everything but the cells of X, and returns the number of outputs.
func (d *Data) check(f family.Family) (outputs int, err error) {
	if d.X == nil {
		return 0, errNoMatrix()
	}
	rows, cols := d.X.Dims()
	if rows == 0 || cols == 0 {
		return 0, message.BadData(setting.X, -1, -1, "there are %d rows and %d columns; at least one of each is needed", rows, cols)
	}
	return d.given().Check(f, rows)
}

func errNoMatrix() error { return message.BadData(setting.X, -1, -1, "there is no design matrix") }
