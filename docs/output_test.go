package docs

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	number = regexp.MustCompile(`-?\d+(?:\.(\d+))?(e[-+]?\d+)?`)
	timing = regexp.MustCompile(`\b[\d.]+ ?(µs|ms|s)\b`)
)

// shows reports whether a page's text is what was printed. A line of "..." stands
// for any lines, and neither spacing, timings nor last digits count.
func shows(text, printed string) bool { return sameLines(lines(text), lines(printed)) }

func lines(text string) (list []string) {
	for line := range strings.Lines(timing.ReplaceAllString(text, "TIME")) {
		if words := strings.Fields(line); len(words) > 0 {
			list = append(list, strings.Join(words, " "))
		}
	}
	return list
}

func sameLines(shown, printed []string) bool {
	switch {
	case len(shown) == 0:
		return len(printed) == 0
	case shown[0] == "...":
		return sameLines(shown[1:], printed) || len(printed) > 0 && sameLines(shown, printed[1:])
	}
	return len(printed) > 0 && sameLine(shown[0], printed[0]) && sameLines(shown[1:], printed[1:])
}

func sameLine(shown, printed string) bool {
	if number.ReplaceAllString(shown, "0") != number.ReplaceAllString(printed, "0") {
		return false
	}
	values := number.FindAllString(printed, -1)
	for i, match := range number.FindAllStringSubmatch(shown, -1) {
		want, got := must(strconv.ParseFloat(match[0], 64)), must(strconv.ParseFloat(values[i], 64))
		// The floor lets one duality gap within the default tolerance stand for another.
		slack := max(1e-7, 1e-4*math.Abs(want))
		switch decimals, exponent := match[1], match[2]; {
		case exponent != "":
		case decimals == "": // a count, or a number rounded to a whole one
			slack = 0.6
		default:
			slack = max(slack, 1.5*math.Pow10(-len(decimals)))
		}
		if math.Abs(got-want) > slack {
			return false
		}
	}
	return true
}

func TestOnlyLastDigitsAndTimingsMayDiffer(t *testing.T) {
	const printed = "5 of 10 in 0.02 s\n\nbmi   5.612\ngap 3.1e-09\n"
	for text, want := range map[string]bool{
		"5 of 10 in 31 ms\nbmi 5.613\ngap 2e-15": true,
		"...\nbmi 5.61\n...":                     true,
		"6 of 10 in 0.02 s\n...":                 false,
		"...\nbmi 5.62\n...\nbmi 5.62":           false,
		"...\nbmi 5.622\n...":                    false,
		"...\nbp 5.612\n...":                     false,
		"...\nbmi 5.612":                         false,
		"...\ngap 1e-05":                         false,
	} {
		if shows(text, printed) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
