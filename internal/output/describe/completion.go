package describe

import (
	"fmt"
	"slices"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/modelfile"
)

// CompletionTitle names the kind of model.
const CompletionTitle = "Matrix completion, with the nuclear norm penalty"

// CompletionFacts is [Facts] for a file that holds a Completion.
func CompletionFacts(f *modelfile.File) []Fact {
	m := f.Completion.Model
	rows, columns := m.Rows.Len(), m.Columns.Len()
	read := fmt.Sprintf("%s (%s%%) of a %d by %d matrix", Count(m.Cells, "cell"), significant(100*float64(m.Cells)/float64(rows)/float64(columns), 3), rows, columns)
	if f.Source.Name != "" {
		read += fmt.Sprintf(", from %s (%s)", f.Source.Name, f.Source.Format)
	}
	shape := fmt.Sprintf("Rank %d, with no mean or offsets.", len(m.SingularValues))
	if m.OffsetPenalty > 0 {
		shape = fmt.Sprintf("Rank %d, beside a mean of %s and row and column offsets.", len(m.SingularValues), Number(m.Mean))
	}
	choice, errors := ", as given.", "RMSE "+Number(m.TrainingRMSE)+" on the observed cells."
	if m.LambdaMax == 0 {
		choice = ": the observed cells are all equal, so it has no effect."
	}
	if k := slices.IndexFunc(m.Validation, func(t complete.Trial) bool { return t.Lambda == m.Lambda }); k >= 0 {
		choice = fmt.Sprintf(", the best of %d on a held-out tenth of the cells.", len(m.Validation))
		errors = "RMSE " + Number(m.Validation[k].RMSE) + " on the held-out cells; " + errors
	}
	accuracy := fmt.Sprintf("Converged: the relative duality gap is %s (tolerance %s).", Gap(m.Gap), Gap(m.Tolerance))
	if !m.Converged {
		accuracy = "NOT CONVERGED: " + CompletionShortfall(m) + "."
	}
	return []Fact{{"Data", read + "."}, {"Lambda", Number(m.Lambda) + choice}, {"Model", shape}, {"Error", errors}, {"Accuracy", accuracy}}
}

// CompletionShortfall says how a completion that has not converged missed the tolerance.
func CompletionShortfall(m *complete.Model) string {
	cause := "after " + Count(m.Iterations, "step")
	if m.RankCapped {
		cause = fmt.Sprintf("the rank cap of %d binds, and", len(m.SingularValues))
	}
	return fmt.Sprintf("%s the relative duality gap is %s, above the tolerance of %s", cause, Gap(m.Gap), Gap(m.Tolerance))
}
