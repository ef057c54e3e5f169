package describe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/modelfile"
)

// FoldsLegend explains the count of cross-validation fits that chose a predictor.
const FoldsLegend = "folds: how many fits also chose it; noise can score in all, so ask riata infer which to trust"

// InferenceTitle names the method and the model.
func InferenceTitle(r *infer.Result) string {
	method := wordFor(map[infer.Method]string{
		infer.Stability: "stability selection",
		infer.Debiased:  "the debiased lasso",
		infer.Split:     "multiple splitting",
		infer.Classical: "classical intervals",
	}, r.Method)
	return family.TraitsOf(r.Family).Title + ": " + method
}

// InferenceFacts says what was found, and what that is worth.
func InferenceFacts(r *infer.Result, features []string) []Fact {
	verdict := "None. No predictor can be trusted on this evidence, which does not show that none has an effect."
	if len(r.Selected) > 0 {
		verdict = fmt.Sprintf("%d of %s: %s.", len(r.Selected), Count(len(features), "predictor"),
			List(vector.Pick(features, byEvidence(r, slices.Clone(r.Selected))), "and"))
	}
	facts := []Fact{{"Selected", verdict}, {"Promise", r.Promise}, {"Assumes", r.Assumption}, {"Method", procedure(r)}}
	if !r.Converged {
		facts = append(facts, Fact{"Accuracy", "Not converged: some fits missed the tolerance, so the promise may not hold."})
	}
	return facts
}

func procedure(r *infer.Result) string {
	rows, noun := fmt.Sprintf("%.0f rows", r.Observations), "predictor"
	if r.Grouped {
		noun = "group"
	}
	switch r.Method {
	case infer.Stability:
		return fmt.Sprintf("Each of %d random halves of the %s picked the first %d of %s to enter its path. One is selected if %s of the halves picked it.",
			2*r.Splits, rows, r.Picks, Count(r.Candidates, noun), Percent(r.Threshold))
	case infer.Split:
		return fmt.Sprintf("In %s of the %s, one half picked %s, and the other tested them with no penalty.",
			Count(r.Splits, "random split"), rows, Count(r.Picks, noun))
	}
	fit := "The fit with no penalty to " + rows
	if r.Method == infer.Debiased {
		fit = fmt.Sprintf("The fit to %s at lambda %s, corrected for its shrinkage", rows, Number(r.Lambda))
	}
	rule := wordFor(map[infer.Adjustment]string{infer.Holm: "Holm's", infer.BenjaminiHochberg: "Benjamini and Hochberg's"}, r.Adjustment)
	return fmt.Sprintf("%s. The p-values are adjusted for the number of tests by %s rule.", fit, rule)
}

// Strongest returns the columns with the most evidence first: at most top of them if
// top is positive, and none that no half gave any.
func Strongest(r *infer.Result, top int) []int {
	columns := slices.DeleteFunc(vector.Indices(max(len(r.Frequency), len(r.PAdjusted))), func(j int) bool {
		return r.Frequency != nil && r.Frequency[j] == 0 || r.Method == infer.Split && r.PAdjusted[j] == 1
	})
	if columns = byEvidence(r, columns); top > 0 {
		columns = columns[:min(top, len(columns))]
	}
	return columns
}

func byEvidence(r *infer.Result, columns []int) []int {
	weakness := func(j int) float64 {
		switch {
		case r.Frequency != nil:
			return -r.Frequency[j]
		case r.P == nil:
			return r.PAdjusted[j]
		case math.IsNaN(r.SE[j]):
			return 1
		}
		return -math.Abs(r.Estimate[j]) / r.SE[j] // since p-values underflow
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(weakness(a), weakness(b)) })
	return columns
}

// An Evidence is one of a result's lists over the columns.
type Evidence struct {
	// Key is its name in JSON and CSV.
	Key    string
	Values infer.Values
	format func(float64) string
}

// EvidenceOf returns the lists that a result has.
func EvidenceOf(r *infer.Result) []Evidence {
	return slices.DeleteFunc([]Evidence{
		{"frequency", r.Frequency, func(share float64) string { return fmt.Sprintf("%.2f", share) }},
		{"estimate", r.Estimate, Number}, {"se", r.SE, Number}, {"lower", r.Lower, Number}, {"upper", r.Upper, Number},
		{"p", r.P, PValue}, {"p_adjusted", r.PAdjusted, PValue},
	}, func(e Evidence) bool { return e.Values == nil })
}

// InferenceTable returns the headings and the rows for the listed columns, and then for any intercept.
func InferenceTable(r *infer.Result, features []string, columns []int) (headings []string, rows [][]string) {
	evidence := EvidenceOf(r)
	headings = []string{"predictor"}
	for _, e := range evidence {
		headings = append(headings, strings.ReplaceAll(e.Key, "_", " "))
	}
	for _, j := range columns {
		row := []string{features[j]}
		for _, e := range evidence {
			if row = append(row, ""); !math.IsNaN(e.Values[j]) {
				row[len(row)-1] = e.format(e.Values[j])
			}
		}
		if row = append(row, ""); IsSelected(r, j) {
			row[len(row)-1] = "yes"
		}
		rows = append(rows, row)
	}
	if c := r.Intercept; c != nil {
		rows = append(rows, []string{"(intercept)", Number(c.Estimate), Number(c.SE), Number(c.Lower), Number(c.Upper), PValue(c.P), "", ""})
	}
	return append(headings, "selected"), rows
}

// IsSelected reports whether a result selects column j.
func IsSelected(r *infer.Result, j int) bool {
	_, selected := slices.BinarySearch(r.Selected, j)
	return selected
}

// ReferenceFeatures returns the dummy that each category is measured against: that of
// its reference, or else of its first level. A category of two levels has none.
func ReferenceFeatures(e *dataset.Encoding, references []modelfile.Reference) (dummies []int, err error) {
	byGroup, levels := map[int][]int{}, map[int]int{}
	for j, feature := range e.Features() {
		byGroup[feature.Group] = append(byGroup[feature.Group], j)
	}
	for _, reference := range references {
		levels[reference.Column] = reference.Level
	}
	for k, column := range e.Columns {
		switch own := byGroup[k]; {
		case column.Levels != nil && len(own) == len(column.Levels):
			dummies = append(dummies, own[levels[k]])
		case levels[k] > 0:
			return nil, message.BadOption(setting.References, "%q has one dummy, measured against %q; for the reverse, change its sign", column.Name, column.Levels[0])
		}
	}
	return dummies, nil
}

// PValue formats one to two significant digits.
func PValue(p float64) string { return significant(p, 2) }
