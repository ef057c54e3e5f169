package riata_test

import (
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

func TestZeroValuesGiveErrorsAndNoPanics(t *testing.T) {
	var (
		model   riata.Model
		path    riata.Path
		summary riata.Summary
		x       design.Matrix
	)
	if model.Chosen() || model.Converged() || model.Solution().Index != nil || path.Coefficients(0) != nil || x.Stored() != 0 {
		t.Error("a zero value claims to hold something")
	}
	failure := func(_ any, err error) error { return err }
	for i, err := range []error{
		model.Validate(),
		failure(model.Predict(&x)),
		failure(path.Predict(0, &x, nil, "")),
		failure(path.Score(0, riata.Data{}, "")),
		failure(summary.FitPath(t.Context(), riata.Options{})),
		failure(riata.FitPath(t.Context(), riata.Data{X: &x}, riata.Options{})),
		failure(riata.Fit(t.Context(), riata.Data{}, riata.Options{}, riata.Selection{})),
		failure(riata.Compare(t.Context(), riata.Data{}, riata.Options{})),
	} {
		if err == nil || strings.Contains(err.Error(), "internal error") {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}

func TestAPathRecordsItsOptions(t *testing.T) {
	bound := 1.0
	path, err := riata.FitPath(t.Context(), simulate(), riata.Options{NoIntercept: true, NoStandardize: true, Bound: &bound})
	if bound = 2; err != nil || !path.NoIntercept || !path.NoStandardize || *path.Bound != 1 {
		t.Errorf("got %+v, %v", path, err)
	}
}
