package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/internal/response"
)

func (p *prediction) checkTimes() error {
	switch {
	case p.kind == response.Survival && len(p.times) == 0:
		return usagef("--kind survival needs --times, as in --times 12,24")
	case p.kind != response.Survival && len(p.times) > 0:
		return usagef("--times is for --kind survival")
	}
	return nil
}

// survival writes a column of probabilities for each time.
func (p *prediction) survival(ctx context.Context, path *riata.Path, k int, rows *problem) error {
	t := rows.table
	values, width, err := response.Predict(path, k, t, p.kind, p.times)
	if err != nil {
		return rows.explain(err)
	}
	p.note(curveNotes(path, k, t, slices.Max(p.times))...)
	return p.write(ctx, func(out *safetext.CSVWriter) {
		for _, time := range p.times {
			out.Text("survival_" + strconv.FormatFloat(time, 'f', -1, 64))
		}
		endRow(out, t, -1)
		for row := range t.Rows {
			out.Number(values[row*width:][:width]...)
			endRow(out, t, row)
		}
	})
}

// curveNotes says where probabilities that have been found for a table are less than they seem.
func curveNotes(path *riata.Path, k int, t *dataset.Data, latest float64) (notes []string) {
	curve, _ := (*baseline.Hazards)(path.Baseline).Curve(path.Solutions[k].Lambda)
	strata, _ := curve.Locate(t.Strata, t.Rows)
	if i := slices.IndexFunc(strata, func(s int) bool { return curve.End(s) < latest }); i >= 0 {
		whose := "the training data"
		if t.Strata != nil {
			whose = fmt.Sprintf("the stratum %q", t.Strata[i])
		}
		notes = append(notes, fmt.Sprintf("follow-up in %s ends at %v, so survival to %v only repeats the value there", whose, curve.End(strata[i]), latest))
	}
	if curve.Interpolated() {
		notes = append(notes, fmt.Sprintf("this step's baseline hazard is stored in part, so the probabilities are within %v; a fit at its lambda alone is exact", baseline.Accuracy))
	}
	return notes
}
