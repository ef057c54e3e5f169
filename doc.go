// Package riata fits sparse regression models and certifies their accuracy.
//
// [FitPath] solves a problem along a sequence of penalty strengths, and [Fit]
// also chooses one of them, by cross-validation unless told otherwise. With the
// zero [Options] both minimize the lasso objective
//
//	sum_i w_i (y_i - a - x_i'beta)^2 / 2 + lambda sum_j s_j |beta_j|
//
// where the weights w sum to 1 and s_j is the standard deviation of column j.
// Coefficients are reported on the scale of the data.
//
// Every [Solution] carries a bound on its distance from the optimum and says
// whether that met the tolerance. Falling short is not an error: check
// [Path.Converged]. The same input gives the same result on every run and at
// every thread count, and the caller's slices are never modified.
//
// Rows, columns, classes and folds are numbered from 0, in errors too. Structs
// and sets of constants may grow in later releases, so name the fields in literals.
package riata
