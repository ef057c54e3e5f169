package cli

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/describe"
)

// flagWords names each setting by its flag.
var flagWords = message.Vocabulary{Front: setting.Program}

// flagOf gives the flag for each field of the library's options.
var flagOf = map[string]string{
	"Family": "--family", "Penalty": "--penalty", "Ties": "--ties",
	"Alpha": "--alpha", "Alphas": "--alpha", "Gamma": "--gamma", "Gammas": "--gamma", "Relax": "--relax", "Relaxes": "--relax",
	"Groups": "--groups", "Orthonormalize": "--orthonormalize", "GroupClasses": "--group-classes",
	"NoIntercept": "--no-intercept", "NoStandardize": "--no-standardize",
	"PenaltyFactors": "--penalty-factors", "Lower": "--lower", "Upper": "--upper",
	"Lambdas": "--lambda", "LambdaCount": "--lambda-count", "LambdaMinRatio": "--lambda-min-ratio",
	"Scaling": "--scaling", "Bound": "--bound", "MaxFeatures": "--max-features",
	"Solver": "--solver", "Tolerance": "--tol", "MaxIterations": "--max-iterations", "TimeLimit": "--time-limit",
	"Threads": "--threads", "Seed": "--seed", "MaxRank": "--max-rank", "OffsetPenalty": "--offset-penalty",
	"Rule": "--select", "Measure": "--measure", "Folds": "--folds", "FoldOf": "--fold-column", "LeaveOneOut": "--leave-one-out",
}

var fieldName = regexp.MustCompile(`\b[A-Z][A-Za-z]+\b`)

// withFlags puts flags in place of the field names in a message of the library.
func withFlags(message string) string {
	return fieldName.ReplaceAllStringFunc(message, func(word string) string {
		if flag, ok := flagOf[word]; ok {
			return flag
		}
		return word
	})
}

// relay rewords the library's notes in place, and prints them.
func (a *app) relay(notes []string) {
	for i, note := range notes {
		notes[i] = withFlags(note)
	}
	a.note(notes...)
}

// explain rewords an error of the library in terms of flags, lines, column names and labels.
func (p *problem) explain(err error) error {
	if option, ok := errors.AsType[*riata.OptionError](err); ok {
		return usagef("%s", p.withNames(withFlags(flagWords.Explain(option))))
	}
	if data, ok := errors.AsType[*riata.DataError](err); ok {
		return fmt.Errorf("%s: %s", p.place(data.Row, p.columnName(data)), p.withFoldName(withFlags(data.Reason)))
	}
	if class, ok := errors.AsType[*riata.ClassError](err); ok && len(class.Counts) <= len(p.classes) {
		return fmt.Errorf("%s: %s (%s)", p.place(-1, p.table.Targets[0].Name), withFlags(class.Reason), p.classCounts(class.Counts))
	}
	return err
}

// classCounts lists the smallest classes first, since a long list is cut short.
func (p *problem) classCounts(counts []int) string {
	classes := vector.Indices(len(counts))
	slices.SortStableFunc(classes, func(a, b int) int { return counts[a] - counts[b] })
	var items []string
	for _, k := range classes {
		items = append(items, fmt.Sprintf("%q has %s", p.classes[k], describe.Count(counts[k], "row")))
	}
	return describe.List(items, "and")
}

var numbered = regexp.MustCompile(`\b(row|columns?) \d+( and \d+)?`)

// withNames puts lines and names in place of the library's row and column numbers.
func (p *problem) withNames(message string) string {
	return numbered.ReplaceAllStringFunc(message, func(phrase string) string {
		words := strings.Fields(phrase)
		for i, word := range words {
			switch n, err := strconv.Atoi(word); {
			case err != nil:
			case words[0] == "row" && n < len(p.table.Lines):
				return fmt.Sprint("line ", p.table.Lines[n])
			case words[0] != "row" && n < len(p.table.Features):
				words[i] = strconv.Quote(p.table.Features[n].Name)
			}
		}
		return strings.Join(words, " ")
	})
}

var leftOutFold = regexp.MustCompile(`^without fold (\d+)`)

// withFoldName gives a fold by its label in the fold column, or else counts from 1.
func (p *problem) withFoldName(message string) string {
	match := leftOutFold.FindStringSubmatch(message)
	if match == nil {
		return message
	}
	fold, _ := strconv.Atoi(match[1])
	name := strconv.Itoa(fold + 1)
	if fold < len(p.table.FoldNames) {
		name = strconv.Quote(p.table.FoldNames[fold])
	}
	return "without fold " + name + message[len(match[0]):]
}

// place names a row of the data and a column, either of which may be absent.
func (p *problem) place(row int, column string) string {
	parts := []string{displayName(p.path)}
	if row >= 0 && row < len(p.table.Lines) {
		parts = append(parts, fmt.Sprint("line ", p.table.Lines[row]))
	}
	if column != "" {
		parts = append(parts, fmt.Sprintf("column %q", column))
	}
	return strings.Join(parts, ", ")
}

func (p *problem) columnName(err *riata.DataError) string {
	t := p.table
	switch {
	case err.Field == "X" && err.Column >= 0 && err.Column < len(t.Features):
		return t.Features[err.Column].Name
	case err.Field == "Responses" && err.Column >= 0 && err.Column < len(t.Targets):
		return t.Targets[err.Column].Name
	case err.Field == "Y" && len(t.Targets) > 0:
		return t.Targets[0].Name
	case err.Field == "Events" && len(t.Targets) > 1:
		return t.Targets[1].Name
	case err.Field == "Weights" && t.Encoding.Weights != nil:
		return t.Encoding.Weights.Name
	case err.Field == "Offset" && t.Encoding.Offset != nil:
		return t.Encoding.Offset.Name
	}
	return ""
}
