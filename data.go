package riata

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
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
	rows, err := d.rows()
	if err != nil {
		return 0, err
	}
	return d.given().Check(f, rows)
}

// rows counts those of X, and refuses one with no cells.
func (d *Data) rows() (int, error) {
	if d.X == nil {
		return 0, errNoMatrix()
	}
	rows, cols := d.X.Dims()
	if rows == 0 || cols == 0 {
		return 0, message.BadData(setting.X, -1, -1, "there are %d rows and %d columns; at least one of each is needed", rows, cols)
	}
	return rows, nil
}

// isEmpty reports whether the data is a batch of no rows.
func (d *Data) isEmpty() bool {
	if d.X == nil || len(d.Y) > 0 {
		return false
	}
	rows, _ := d.X.Dims()
	return rows == 0
}

func errNoWeight() error {
	return message.BadData(setting.X, -1, -1, "there are no rows of positive weight")
}

func errNoMatrix() error { return message.BadData(setting.X, -1, -1, "there is no design matrix") }

// WeighClasses returns the data with the weight of each row of class k multiplied by weights[k].
func (d Data) WeighClasses(weights []float64) (Data, error) {
	if _, err := d.countClasses(len(weights)); err != nil {
		return d, err
	}
	for k, w := range weights {
		if !vector.Finite(w) || w < 0 {
			return d, message.BadOption(setting.ClassWeights, "%s has the weight %v, which is not a finite number of at least 0", message.Class(k), w)
		}
	}
	r := d.given()
	d.Weights = make([]float64, len(d.Y))
	for i, y := range d.Y {
		d.Weights[i] = r.Weight(i) * weights[int(y)]
	}
	return d, nil
}

// BalanceClasses returns the data weighted so that every class has the same total
// weight, and all together have what they had.
func (d Data) BalanceClasses() (Data, error) {
	classes, err := d.countClasses(len(d.Y))
	if err != nil {
		return d, err
	}
	r, totals, total := d.given(), make([]float64, classes), 0.0
	for _, i := range r.Weighted() {
		totals[int(d.Y[i])] += r.Weight(i)
		total += r.Weight(i)
	}
	present, weights := vector.Support(totals), slices.Repeat([]float64{1}, classes)
	for _, k := range present {
		weights[k] = total / (float64(len(present)) * totals[k])
	}
	return d.WeighClasses(weights)
}

// countClasses checks the weights, and that Y holds class numbers below a limit.
func (d *Data) countClasses(limit int) (classes int, err error) {
	if d.Trials != nil {
		return 0, message.BadOption(setting.ClassWeights, "with %s a row has both classes, so it cannot take the weight of one", setting.Trials)
	}
	if d.Weights != nil && len(d.Weights) != len(d.Y) {
		return 0, message.BadData(setting.Weights, -1, -1, "there are %d values for %d rows", len(d.Weights), len(d.Y))
	}
	for i, w := range d.Weights {
		if !vector.Finite(w) || w < 0 {
			return 0, message.BadData(setting.Weights, i, -1, "the weight %v is negative or not finite", w)
		}
	}
	for i, y := range d.Y {
		if !(y >= 0 && y < float64(limit) && y == math.Floor(y)) {
			return 0, message.BadData(setting.Y, i, -1, "%s needs class numbers below %d, not %v", setting.ClassWeights, limit, y)
		}
		classes = max(classes, int(y)+1)
	}
	return classes, nil
}
