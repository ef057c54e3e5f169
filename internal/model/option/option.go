// Package option refuses bad options for optimize, pursuit and complete, with the
// error and the words of the root package.
package option

import (
	"fmt"
	"math"
	"time"

	"github.com/riata-solver/riata"
)

// Errorf returns a [riata.OptionError] for the named field.
func Errorf(name, format string, args ...any) error {
	return &riata.OptionError{Option: name, Reason: fmt.Sprintf(format, args...)}
}

// NotNegative refuses a negative count or duration.
func NotNegative[T int | time.Duration](name string, value T) error {
	if value < 0 {
		return Errorf(name, "%v is negative", value)
	}
	return nil
}

// Size refuses a number that is negative or not finite.
func Size(name string, value float64) error {
	if !(value >= 0 && value <= math.MaxFloat64) {
		return Errorf(name, "%v is negative or not finite", value)
	}
	return nil
}

// Gap refuses a Tolerance that is neither a relative gap nor 0, for the default.
func Gap(tolerance float64) error {
	if !(tolerance >= 0 && tolerance < 1) {
		return Errorf("Tolerance", "%v is not between 0 and 1", tolerance)
	}
	return nil
}
