package describe

import (
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/modelfile"
)

// riskSets tells of a survival model's start times and strata, each after a space.
func riskSets(r *modelfile.Regression) (text string) {
	hazards := (*baseline.Hazards)(r.Model.Path.Baseline)
	if hazards.UsesStart() {
		text = " A row is at risk after its start, up to its stop."
	}
	if labels := hazards.Strata(); len(labels) > 1 && r.Encoding.Strata != nil {
		text += " Each of the " + Count(len(labels), "value") + " of " + r.Encoding.Strata.Name + " has its own baseline hazard."
	}
	return text
}
