package family

import (
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A settler has a parameter whose default depends on the response.
type settler interface {
	// open reports whether the parameter has no value yet.
	open() bool
	settle(r *Response) Family
}

// Settle returns the family with those defaults filled in that depend on the response,
// which must be informative. Fits that are to be compared must share the result.
func Settle(f Family, r *Response) Family {
	if s, ok := f.(settler); ok && s.open() {
		return s.settle(r)
	}
	return f
}

// Settled reports whether every parameter has a value.
func Settled(f Family) bool {
	s, ok := f.(settler)
	return !ok || !s.open()
}

// An Estimable family has a parameter that can be estimated along with the coefficients.
// [Settle] gives it a first guess.
type Estimable interface {
	Family
	// Estimate maximizes the likelihood over the parameter, at a linear predictor without the offset.
	Estimate(r *Response, eta []float64) Estimate
}

// An Estimate is the most likely value of a family's parameter.
type Estimate struct {
	// Family has that value.
	Family  Estimable
	Setting setting.Setting
	Value   float64
	// Misfit is -2 log-likelihood, up to a constant that does not depend on the parameter.
	Misfit float64
	// Note is what a user should know of the value, if anything.
	Note message.Text
}

// checkScale refuses a parameter that is neither positive nor 0, which asks for the default.
func checkScale(parameter setting.Setting, value float64) error {
	if value != 0 && !(value >= 1/LargestValue && value <= LargestValue) {
		return message.BadOption(parameter, "%v is not a positive number from %g to %g", value, 1/LargestValue, LargestValue)
	}
	return nil
}
