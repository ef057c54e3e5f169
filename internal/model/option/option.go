// Package option holds the checks of a single option that several packages share.
package option

import (
	"strings"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// NotNegative refuses a negative count or duration.
func NotNegative[T int | time.Duration](option setting.Setting, value T) error {
	if value < 0 {
		return message.BadOption(option, "%v is negative", value)
	}
	return nil
}

// Size refuses a number that is negative or not finite.
func Size(option setting.Setting, value float64) error {
	if value < 0 || !vector.Finite(value) {
		return message.BadOption(option, "%v is negative or not finite", value)
	}
	return nil
}

// Gap refuses a Tolerance that is neither a relative gap nor 0, for the default.
func Gap(tolerance float64) error {
	if !(tolerance >= 0 && tolerance < 1) {
		return message.BadOption(setting.Tolerance, "%v is not between 0 and 1", tolerance)
	}
	return nil
}

// OneOf refuses a value that is not among the choices.
func OneOf[T ~string](option setting.Setting, value T, choices ...T) error {
	names := make([]string, len(choices))
	for i, choice := range choices {
		if choice == value {
			return nil
		}
		names[i] = string(choice)
	}
	return message.BadOption(option, "%q is not one of %s", value, strings.Join(names, ", "))
}
