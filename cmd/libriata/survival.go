package main

import (
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A strataInput gives each row's stratum as an index into Labels.
type strataInput struct {
	Values []int    `json:"values"`
	Labels []string `json:"labels"`
}

func (in strataInput) byRow() (strata []string, err error) {
	for i, k := range in.Values {
		if k < 0 || k >= len(in.Labels) {
			return nil, message.BadData(setting.Strata, i, -1, "the stratum is missing")
		}
		strata = append(strata, in.Labels[k])
	}
	return strata, nil
}

// nameStrata gives a model that was fitted with strata, but not from a column, one to read them from.
func nameStrata(e *dataset.Encoding, path *riata.Path) {
	if labels := (*baseline.Hazards)(path.Baseline).Strata(); labels != nil && e.Strata == nil {
		e.Strata = &dataset.Column{Name: unusedName(e, "strata"), Levels: slices.Clone(labels)}
	}
}
