// Package describe puts a fitted regression into plain sentences and tables, for
// both the terminal and the report. Names from the data pass through as they
// are, so the caller escapes them for its medium.
package describe

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/riata-solver/riata"
)

// Number formats v to four significant digits, and whole up to ten million.
func Number(v float64) string {
	if size := math.Abs(v); size >= 1000 && size < 1e7 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return significant(v, 4)
}

// Exp formats the ratio exp(v), with enough digits to tell it from 1.
func Exp(v float64) string {
	if v == 0 || math.Abs(v) >= 0.01 {
		return Number(math.Exp(v))
	}
	return significant(math.Exp(v), min(2-int(math.Floor(math.Log10(math.Abs(v)))), 10))
}

// Gap formats a gap or a tolerance to two significant digits.
func Gap(v float64) string { return significant(v, 2) }

var shortExponent = strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e")

func significant(v float64, digits int) string {
	if v == 0 {
		return "0" // never -0
	}
	return shortExponent.Replace(strconv.FormatFloat(v, 'g', digits, 64))
}

// Percent formats a share with one decimal.
func Percent(share float64) string {
	return strings.Replace(fmt.Sprintf("%.1f%%", 100*share), "-0.0%", "0.0%", 1)
}

// Count gives "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List gives "a, b and c", with a count in place of all but the first few of a long list.
func List(items []string, conjunction string) string {
	const shown = 8
	last := len(items) - 1
	switch {
	case last <= 0:
		return strings.Join(items, "")
	case last > shown:
		return fmt.Sprintf("%s %s %d more", strings.Join(items[:shown], ", "), conjunction, len(items)-shown)
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// Capitalize starts a phrase of our own with a capital.
func Capitalize(s string) string {
	if s == "" {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}

// wordFor looks a name up, and falls back on the name itself.
func wordFor[K ~string](words map[K]string, key K) string {
	if word, ok := words[key]; ok {
		return word
	}
	return string(key)
}

// Measure names a measure in words.
func Measure(m riata.Measure) string {
	return wordFor(map[riata.Measure]string{
		riata.MSE:               "mean squared error",
		riata.MAE:               "mean absolute error",
		riata.Deviance:          "mean deviance",
		riata.Misclassification: "misclassification rate",
		riata.AUC:               "AUC",
		riata.HuberLoss:         "mean Huber loss",
		riata.PinballLoss:       "mean pinball loss",
		riata.RMSE:              "RMSE",
		riata.RSquared:          "R²",
	}, m)
}

// Penalty names a path's penalty with its parameters.
func Penalty(path *riata.Path) string {
	name := wordFor(map[riata.Penalty]string{
		riata.ElasticNet:  "elastic net",
		riata.Garrote:     "nonnegative garrote",
		riata.Adaptive:    "adaptive lasso",
		riata.Group:       "group lasso",
		riata.SparseGroup: "sparse group lasso",
		riata.MCP:         "MCP",
		riata.SCAD:        "SCAD",
	}, path.Penalty)
	if path.Relax > 0 {
		name = "relaxed " + name
	}
	alpha := path.Alpha
	if alpha != nil && (*alpha == 1 && path.Penalty != riata.ElasticNet && path.Penalty != riata.SparseGroup || path.Penalty == riata.Ridge) {
		alpha = nil // the name says as much
	}
	if settings := Settings(alpha, path.Gamma, path.Relax); settings != "" {
		name += " (" + settings + ")"
	}
	return name
}

// Settings lists those parameters of a penalty that are set.
func Settings(alpha *float64, gamma, relax float64) string {
	var settings []string
	if alpha != nil {
		settings = append(settings, "alpha "+Number(*alpha))
	}
	if gamma != 0 {
		settings = append(settings, "gamma "+Number(gamma))
	}
	if relax != 0 {
		settings = append(settings, "relax "+Number(relax))
	}
	return strings.Join(settings, ", ")
}

// Quoted is [List] with each name in quotes.
func Quoted(names []string, conjunction string) string {
	items := make([]string, len(names))
	for i, name := range names {
		items[i] = strconv.Quote(name)
	}
	return List(items, conjunction)
}
