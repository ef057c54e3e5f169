package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// summary describes a fit for the terminal, with at most top predictors if top is positive.
func summary(file *modelfile.File, top int) string {
	r := file.Regression
	parts := []string{wrap("", describe.Title(r)), formatFacts(describe.Facts(file))}
	if cv := r.Model.CV; cv != nil && len(cv.Candidates) > 1 {
		parts = append(parts, candidateTable(cv))
	}
	if r.Model.Chosen() {
		parts = append(parts, coefficientTable(r, top))
		if len(r.References) > 0 {
			parts = append(parts, contrastTable(r))
		}
	} else {
		parts = append(parts, pathTable(r))
	}
	return strings.Join(parts, "\n")
}

func candidateTable(cv *riata.CrossValidation) string {
	best := func(heading string, values func(riata.Candidate) []float64) column {
		return columnOf(heading, alignPoint, cv.Candidates, func(c riata.Candidate) string { return describe.Number(values(c)[c.Min]) })
	}
	return formatTable(
		columnOf("setting", alignLeft, cv.Candidates, describe.Candidate),
		best("best lambda", func(c riata.Candidate) []float64 { return c.Lambdas }),
		best(describe.Measure(cv.Measure), func(c riata.Candidate) []float64 { return c.Mean }),
		best("standard error", func(c riata.Candidate) []float64 { return c.SE }))
}

// coefficientTable lists the chosen solution's predictors by standardized size, and then its intercept.
func coefficientTable(r *modelfile.Regression, top int) string {
	all := describe.Terms(r, r.Features(), r.Model.Selected)
	terms := all
	if top > 0 && top < len(all) {
		terms = all[:top]
	}
	numbers, legend := describe.Columns(r, terms)
	columns := []column{columnOf("predictor", alignLeft, terms, func(t describe.Term) string { return t.Name })}
	for _, c := range numbers {
		columns = append(columns, columnOf(c.Heading, alignPoint, terms, c.Cell))
	}
	if describe.HasIntercept(r) {
		columns[0].cells = append(columns[0].cells, interceptName)
		intercepts := r.Model.Solution().Intercept
		for k, intercept := range intercepts[:min(len(intercepts), describe.MaxOutputs)] {
			columns[1+k].cells = append(columns[1+k].cells, describe.Number(intercept))
		}
	}
	if len(terms) == 0 {
		return formatTable(columns[:1+min(r.Model.Path.Outputs, describe.MaxOutputs)]...)
	}
	if terms[0].Votes >= 0 {
		folds := "/" + strconv.Itoa(r.Model.CV.Folds)
		columns = append(columns, columnOf("folds", alignRight, terms, func(t describe.Term) string { return strconv.Itoa(t.Votes) + folds }))
		legend = append(legend, describe.FoldsLegend)
	}
	text := formatTable(columns...)
	if hidden := len(all) - len(terms); hidden > 0 {
		text += fmt.Sprintf("... and %s: --top 0 lists all, and --coefficients FILE saves them.\n", describe.Count(hidden, "smaller one"))
	}
	return text + "\n" + strings.Join(legend, "\n") + "\n"
}

// pathTable gives a row for each lambda.
func pathTable(r *modelfile.Regression) string {
	path, features := r.Model.Path, r.Features()
	steps := vector.Indices(len(path.Solutions))
	return formatTable(
		columnOf("step", alignRight, steps, func(k int) string { return strconv.Itoa(k + 1) }),
		columnOf("lambda", alignPoint, path.Solutions, func(s riata.Solution) string { return describe.Number(s.Lambda) }),
		columnOf("predictors", alignRight, path.Solutions, func(s riata.Solution) string { return strconv.Itoa(len(s.Index)) }),
		columnOf("explained", alignRight, steps, func(k int) string { return describe.Percent(describe.Explained(path, k)) }),
		columnOf(string(path.Certificate), alignRight, path.Solutions, func(s riata.Solution) string {
			if !s.Converged {
				return "not converged " + describe.Gap(s.Gap)
			}
			return describe.Gap(s.Gap)
		}),
		columnOf("enters (+) or leaves (-)", alignLeft, steps, func(k int) string { return changes(path, features, k) }))
}

// changes names the first few predictors that enter or leave at step k.
func changes(path *riata.Path, features []string, k int) string {
	const shown = 4
	var before []int
	if k > 0 {
		before = path.Solutions[k-1].Index
	}
	var names []string
	collect := func(sign string, columns, absent []int) {
		for _, j := range columns {
			if _, found := slices.BinarySearch(absent, j); !found {
				names = append(names, sign+features[j])
			}
		}
	}
	collect("+", path.Solutions[k].Index, before)
	collect("-", before, path.Solutions[k].Index)
	if len(names) > shown {
		names = append(names[:shown-1], fmt.Sprintf("and %d more", len(names)-shown+1))
	}
	return strings.Join(names, " ")
}
