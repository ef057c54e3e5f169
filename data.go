package riata

import "github.com/riata-solver/riata/design"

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
	// Weights, if set, are nonnegative. A weight of 2 counts as two equal rows.
	Weights []float64
	// Offset, if set, is added to the linear predictor with no coefficient.
	Offset []float64
}
