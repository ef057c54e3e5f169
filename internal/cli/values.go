package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/output/suggest"
)

// A parsed value is a flag that is nothing but its parser. It shows no default
// in the help, so its usage text gives that in words.
type parsed func(text string) error

func (p parsed) Set(text string) error { return p(text) }
func (parsed) String() string          { return "" }
func (parsed) Type() string            { return "value" }

// one is a flag that stores a single value.
func one[T any](target *T, parse func(string) (T, error)) parsed {
	return func(text string) (err error) {
		*target, err = parse(strings.TrimSpace(text))
		return err
	}
}

// optional is a flag that leaves its target nil unless it is given.
func optional[T any](target **T, parse func(string) (T, error)) parsed {
	return func(text string) error {
		*target = new(T)
		return one(*target, parse)(text)
	}
}

// several is a flag that takes a comma-separated list, and may be repeated.
func several[T any](target *[]T, parse func(string) (T, error)) parsed {
	return func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			value, err := parse(strings.TrimSpace(item))
			if err != nil {
				return err
			}
			*target = append(*target, value)
		}
		return nil
	}
}

// oneOf parses one of the given words, in any case.
func oneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if choice := T(strings.ToLower(text)); slices.Contains(choices, choice) {
			return choice, nil
		}
		words := make([]string, len(choices))
		for i, choice := range choices {
			words[i] = string(choice)
		}
		return "", fmt.Errorf("%q is not one of %s%s", text, strings.Join(words, ", "), suggest.Hint(text, words))
	}
}

func number(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !vector.Finite(v) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return v, nil
}

// positiveNumber is for options whose 0 the library would take as the default.
func positiveNumber(text string) (float64, error) {
	v, err := number(text)
	if err == nil && v <= 0 {
		err = fmt.Errorf("%s is not above 0", text)
	}
	return v, err
}

// atLeast parses a whole number.
func atLeast(least int) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least {
			return 0, fmt.Errorf("%q is not a whole number of at least %d", text, least)
		}
		return n, nil
	}
}

func seed(text string) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 to 2^64 - 1", text)
	}
	return n, nil
}

// duration parses a time with a unit, or a number of seconds.
func duration(text string) (time.Duration, error) {
	for _, unit := range []string{"", "s"} {
		if d, err := time.ParseDuration(text + unit); err == nil && d > 0 {
			return d, nil
		}
	}
	return 0, fmt.Errorf("%q is not a length of time, such as 30s or 5m", text)
}

// refuseEmptyValues keeps an unset shell variable, as in -o "$MODEL", from
// turning a flag off without a word.
func refuseEmptyValues(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		list, isList := flag.Value.(pflag.SliceValue)
		if isList && len(list.GetSlice()) == 0 || flag.Value.Type() == "string" && flag.Value.String() == "" {
			err = fmt.Errorf("--%s: the value is empty", flag.Name)
		}
	})
	return err
}

// explainFlagError rewords the flag parser's errors, and suggests a flag for a mistyped one.
func explainFlagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		name := unknown.GetSpecifiedName()
		if letters := unknown.GetSpecifiedShortnames(); letters != "" {
			name = letters
		}
		return fmt.Errorf("%w%s", err, suggest.Hint("--"+name, names))
	}
	return err
}
