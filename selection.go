package riata

import (
	"cmp"
	"errors"
	"reflect"
	"slices"

	"github.com/riata-solver/riata/internal/solver/engine"
)

func newJob(options Options, selection *Selection, features, outputs int) (*job, error) {
	j := &job{}
	if selection != nil {
		j.Selection = *selection
	}
	asked := !reflect.ValueOf(j.Selection).IsZero()
	if err := j.makePlans(options, features, outputs); err != nil {
		return nil, err
	}
	if selection == nil || !asked && j.plans[0].lambdaCount() == 1 {
		return j, nil
	}
	j.Rule = cmp.Or(j.Rule, MinError)
	if err := checkChoice("Rule", j.Rule, MinError, OneStandardError, AIC, BIC, EBIC); err != nil {
		return nil, err
	}
	return j, j.checkValidation()
}

func (j *job) makePlans(options Options, features, outputs int) error {
	switch {
	case len(j.Alphas) > 0 && options.Alpha != nil:
		return badOption("Alphas", "give either Alpha or a list of them")
	case len(j.Gammas) > 0 && options.Gamma != 0:
		return badOption("Gammas", "give either Gamma or a list of them")
	case slices.Contains(j.Gammas, 0):
		return badOption("Gammas", "no penalty takes a gamma of 0")
	case len(j.Relaxes) > 0 && options.Relax != 0:
		return badOption("Relaxes", "give either Relax or a list of them")
	case len(j.Relaxes) > 0 && options.Bound != nil:
		return badOption("Relaxes", "they would move the solution outside the Bound")
	case len(j.Relaxes) == 0:
		j.Relaxes = []float64{options.Relax}
	}
	for a := range max(1, len(j.Alphas)) {
		for g := range max(1, len(j.Gammas)) {
			if len(j.Alphas) > 0 {
				options.Alpha = &j.Alphas[a]
			}
			if len(j.Gammas) > 0 {
				options.Gamma = j.Gammas[g]
			}
			p, err := newPlan(options, features, outputs)
			for k := 0; err == nil && k < len(j.Relaxes); k++ {
				err = p.checkRelax("Relaxes", j.Relaxes[k])
			}
			if err != nil {
				return j.blameList(err)
			}
			j.plans = append(j.plans, p)
		}
	}
	return nil
}

// blameList names the list that a bad Alpha or Gamma came from.
func (j *job) blameList(err error) error {
	if fault, ok := errors.AsType[*OptionError](err); ok {
		if fault.Option == "Alpha" && len(j.Alphas) > 0 || fault.Option == "Gamma" && len(j.Gammas) > 0 {
			fault.Option += "s"
		}
	}
	return err
}

func (j *job) validates() bool { return j.Rule == MinError || j.Rule == OneStandardError }

func (j *job) usesFolds() bool { return j.validates() && !j.LeaveOneOut }

func (j *job) checkValidation() error {
	switch {
	case !j.validates() && (j.Measure != "" || j.Folds != 0 || j.FoldOf != nil || j.LeaveOneOut):
		return badOption("Rule", "%s does not cross-validate, so it takes no Measure, Folds, FoldOf or LeaveOneOut", j.Rule)
	case !j.usesFolds() && len(j.plans)*len(j.Relaxes) > 1:
		return badOption("Rule", "several values of Alphas, Gammas or Relaxes are compared by cross-validation on folds")
	case !j.validates():
		return nil
	case j.LeaveOneOut && (j.Folds != 0 || j.FoldOf != nil):
		return badOption("LeaveOneOut", "it takes the place of Folds and FoldOf")
	case j.Folds != 0 && j.FoldOf != nil:
		return badOption("Folds", "give either Folds or FoldOf")
	case j.Folds < 0 || j.Folds == 1:
		return badOption("Folds", "cross-validation needs at least 2 folds, not %d", j.Folds)
	}
	measures := familyMeasures[j.plans[0].Family]
	j.Measure = cmp.Or(j.Measure, measures[0])
	return checkChoice("Measure", j.Measure, measures...)
}

// needsSpectrum reports whether the choice rests on ridge's hat matrix.
func (j *job) needsSpectrum(q *problem) (bool, error) {
	const which = "gaussian ridge with no limits or unpenalized columns, and at most %d rows or columns"
	switch byCriterion := j.Rule != "" && !j.validates(); {
	case q.engine.HasSpectrum():
		return j.LeaveOneOut || byCriterion, nil
	case j.LeaveOneOut:
		return false, badOption("LeaveOneOut", "the exact formula holds for "+which+"; otherwise set Folds to the number of rows", engine.MaxSpectrum)
	case byCriterion && !q.selects():
		return false, badOption("Rule", "%s needs degrees of freedom, which are known for penalties that select and for "+which, j.Rule, engine.MaxSpectrum)
	}
	return false, nil
}
