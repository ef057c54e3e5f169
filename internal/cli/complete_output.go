package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/modelfile"
)

// maxFilledCells is some 5 GB of CSV.
const maxFilledCells = 250_000_000

// deliver writes the files that were asked for, and then prints the result.
func (c *completion) deliver(ctx context.Context, data *cellFile, timing seconds, file *modelfile.File) error {
	if err := writeFile(ctx, c.model, file.Write); err != nil {
		return err
	}
	saved, m := file.Completion, file.Completion.Model
	for _, table := range []struct {
		path string
		rows func(*safetext.CSVWriter)
	}{
		{c.factors, func(out *safetext.CSVWriter) { writeFactors(out, m) }},
		{c.filled, func(out *safetext.CSVWriter) { writeFilled(ctx, out, saved, data.Cells) }},
		{c.recommend, func(out *safetext.CSVWriter) { writeTop(ctx, out, saved, idsOf(m.Rows), cmp.Or(c.top, 10)) }},
	} {
		if err := writeFile(ctx, table.path, asCSV(ctx, table.rows)); err != nil {
			return err
		}
	}
	drawn := c.drawModel(ctx, c.pictures, file)
	err := c.print(newCompletionResult(file, timing), func() string { return completionSummary(file) })
	if err = cmp.Or(drawn, err); err == nil && !m.Converged {
		return fmt.Errorf("%w: %s; the result is the best so far (see --max-rank, --tol and --max-iterations)", errNotConverged, describe.CompletionShortfall(m))
	}
	return err
}

// A completionResult is what complete prints under --json.
type completionResult struct {
	Rows           int              `json:"rows"`
	Columns        int              `json:"columns"`
	Cells          int              `json:"cells"`
	Solver         complete.Solver  `json:"solver"`
	Lambda         float64          `json:"lambda"`
	LambdaMax      float64          `json:"lambda_max"`
	Mean           float64          `json:"mean"`
	Rank           int              `json:"rank"`
	SingularValues []float64        `json:"singular_values"`
	Objective      float64          `json:"objective"`
	Gap            float64          `json:"gap"`
	Tolerance      float64          `json:"tolerance"`
	Converged      bool             `json:"converged"`
	RankCapped     bool             `json:"rank_capped"`
	Iterations     int              `json:"iterations"`
	TrainingRMSE   float64          `json:"training_rmse"`
	Validation     []complete.Trial `json:"validation"`
	Notes          []string         `json:"notes"`
	Seconds        seconds          `json:"seconds"`
}

func newCompletionResult(file *modelfile.File, timing seconds) completionResult {
	m := file.Completion.Model
	return completionResult{
		Rows: m.Rows.Len(), Columns: m.Columns.Len(), Cells: m.Cells, Solver: m.Solver,
		Lambda: m.Lambda, LambdaMax: m.LambdaMax, Mean: m.Mean, Rank: len(m.SingularValues), SingularValues: m.SingularValues,
		Objective: m.Objective, Gap: m.Gap, Tolerance: m.Tolerance, Converged: m.Converged, RankCapped: m.RankCapped, Iterations: m.Iterations,
		TrainingRMSE: m.TrainingRMSE, Validation: list(m.Validation), Notes: list(slices.Concat(file.Notes, m.Notes)), Seconds: timing,
	}
}

func completionSummary(file *modelfile.File) string {
	m := file.Completion.Model
	parts := []string{describe.CompletionTitle + "\n", formatFacts(describe.CompletionFacts(file))}
	if trials := m.Validation; len(trials) > 0 {
		figure := func(heading string, value func(complete.Trial) float64) column {
			return columnOf(heading, alignPoint, trials, func(t complete.Trial) string { return describe.Number(value(t)) })
		}
		parts = append(parts, formatTable(
			figure("lambda", func(t complete.Trial) float64 { return t.Lambda }),
			figure("rank", func(t complete.Trial) float64 { return float64(t.Rank) }),
			figure("training RMSE", func(t complete.Trial) float64 { return t.TrainingRMSE }),
			figure("held-out RMSE", func(t complete.Trial) float64 { return t.RMSE }),
			columnOf("", alignLeft, trials, func(t complete.Trial) string { return map[bool]string{true: "chosen"}[t.Lambda == m.Lambda] })))
	}
	return strings.Join(parts, "\n")
}

// writeFactors shares each singular value between the sides, so that a cell is
// the three offsets plus the dot product of its row's and column's factors.
func writeFactors(out *safetext.CSVWriter, m *complete.Model) {
	out.Text("side", "id", "offset")
	for k := range m.SingularValues {
		out.Text("factor_" + strconv.Itoa(k+1))
	}
	out.EndRow()
	write := func(kind string, side complete.Side) {
		for i, id := range idsOf(side) {
			out.Text(kind, id)
			out.Number(side.Offsets[i])
			for k, sigma := range m.SingularValues {
				out.Number(math.Sqrt(sigma) * side.Factors[i][k])
			}
			out.EndRow()
		}
	}
	write("mean", complete.Side{IDs: []string{""}, Offsets: []float64{m.Mean}, Factors: [][]float64{make([]float64, len(m.SingularValues))}})
	write("row", m.Rows)
	write("column", m.Columns)
}

// writeFilled writes the matrix with its observed cells as they were given, and
// with whatever ids it has. It sorts the cells.
func writeFilled(ctx context.Context, out *safetext.CSVWriter, saved *modelfile.Completion, cells []complete.Cell) {
	m := saved.Model
	if m.Columns.IDs != nil {
		if m.Rows.IDs != nil {
			out.Text(saved.RowName)
		}
		out.Text(m.Columns.IDs...)
		out.EndRow()
	}
	slices.SortFunc(cells, func(a, b complete.Cell) int {
		return cmp.Or(a.Row-b.Row, a.Column-b.Column, cmp.Compare(a.Value, b.Value))
	})
	for i := 0; i < m.Rows.Len() && ctx.Err() == nil; i++ {
		if m.Rows.IDs != nil {
			out.Text(m.Rows.IDs[i])
		}
		for j := range m.Columns.Len() {
			var value, copies float64
			for ; len(cells) > 0 && cells[0].Row == i && cells[0].Column == j; cells = cells[1:] {
				copies++
				value += (cells[0].Value - value) / copies
			}
			if copies == 0 {
				value = m.Predict(i, j)
			}
			out.Number(value)
		}
		out.EndRow()
	}
}

func pairHeadings(saved *modelfile.Completion) []string {
	return []string{"prediction", cmp.Or(saved.RowName, "row"), cmp.Or(saved.ColumnName, "column")}
}

// writeTop writes the n best unobserved columns for each of the named rows.
func writeTop(ctx context.Context, out *safetext.CSVWriter, saved *modelfile.Completion, rows []string, n int) {
	out.Text(append(pairHeadings(saved), "place")...)
	out.EndRow()
	columns := idsOf(saved.Model.Columns)
	for k, row := range newIDColumn(rows).positionsIn(saved.Model.Rows) {
		if ctx.Err() != nil {
			return
		}
		for place, cell := range saved.Model.Top(int(row), n) {
			out.Number(cell.Value)
			out.Text(rows[k], columns[cell.Column], strconv.Itoa(place+1))
			out.EndRow()
		}
	}
}
