package family

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/riskset"
	"github.com/riata-solver/riata/internal/model/setting"
)

// cox is the proportional hazards model, for times that may be censored on the right.
// A row may enter late, and each stratum has its own baseline hazard.
type cox struct {
	unitDispersion
	logLink
	breslow bool
}

func (cox) Traits() Traits {
	return Traits{
		Name:         "cox",
		Target:       Survival,
		Columns:      []setting.Setting{setting.Events, setting.Start, setting.Strata, setting.Offset},
		Settings:     []setting.Setting{setting.Ties},
		Intercept:    false,
		LeastSquares: false,
		Unsummable:   "its risk sets tie each row to all later ones",
		Separation:   SeparatesFully,
		Measures:     []Measure{Deviance, Concordance},
		HeldOut:      []Measure{Deviance, Concordance},
		Title:        "Cox regression",
		Mean:         "relative_hazard",
		Ratio:        "hazard ratio",
		Variation:    "deviance",
		Diagnostics:  KaplanMeier,
		Advice:       "",
	}
}

// The rules for tied times.
const (
	efron   = "efron"
	breslow = "breslow"
)

func (cox) with(_ Family, p Parameters) (Family, error) {
	return cox{breslow: p.Ties == breslow}, option.OneOf(setting.Ties, cmp.Or(p.Ties, efron), efron, breslow)
}

func (f cox) Parameters() Parameters {
	if f.breslow {
		return Parameters{Ties: breslow}
	}
	return Parameters{Ties: efron}
}

func (f cox) Check(r *Response) (outputs int, err error) {
	switch {
	case len(r.Events) != r.Rows():
		return 0, errLength(setting.Events, -1, len(r.Events), r.Rows())
	case r.Strata != nil && len(r.Strata) != r.Rows():
		return 0, errLength(setting.Strata, -1, len(r.Strata), r.Rows())
	case r.Start == nil:
		return 1, r.require(f, "times of at least 0", func(y float64) bool { return y >= 0 })
	}
	if err := checkValues(setting.Start, -1, r.Start, r.Rows()); err != nil {
		return 0, err
	}
	for i, start := range r.Start {
		if start > r.Y[i] {
			return 0, message.BadData(setting.Start, i, -1, "the start time %v is after the stop time %v", start, r.Y[i])
		} else if start == r.Y[i] {
			return 0, message.BadData(setting.Start, i, -1, "the start and stop times are both %v, so the row is never at risk", start)
		}
	}
	return 1, nil
}

func (cox) CheckInformative(r *Response, _ int) error {
	if !r.someRow(func(i int) bool { return r.Events[i] }) {
		return message.BadData(setting.Events, -1, -1, "every time is censored, so there is nothing to fit")
	}
	if r.Strata == nil {
		return nil
	}
	_, runs := newTimeline(r)
	if !slices.ContainsFunc(runs, func(run riskset.Run) bool { return run.First < run.Last || !r.Events[run.Row] }) {
		return message.BadData(setting.Strata, -1, -1, "no row outlasts an event of its own stratum, so there is nothing to compare")
	}
	return nil
}

// maxRepeats is the largest total weight that Efron's rule takes as repeated
// rows, each of which costs it a term.
const maxRepeats = 1 << 22

func (f cox) Pose(r *Response, how Setup) Posed {
	return Posed{Loss: f.loss(r, how.Team), Negligible: negligibleLogLoss}
}

func (f cox) loss(r *Response, team *parallel.Team) *Cox {
	var repeats []float64
	if count := r.Count(); count.Repeats() && count.Weight <= maxRepeats {
		repeats = r.Weights
	}
	return NewCox(r, !f.breslow, repeats, r.sample(team))
}

func (cox) Information() Information { return Information{} }

func (f cox) Deviance(r *Response, outputs int) Scorer { return twiceTheLoss(f, r, outputs) }

func (cox) Strata(r *Response) []int {
	strata := make([]int, r.Rows())
	for i, event := range r.Events {
		if event {
			strata[i] = 1
		}
	}
	return strata
}

// foldScorer gives a fold the deviance of all rows less that of the training rows
// (Verweij and van Houwelingen 1993), since its own risk sets are too small. That
// grows with the fold's events, so it is taken for each of them and weighs as they do.
func (cox) foldScorer(f Family, all *Response, held []int, outputs int, m Measure) FoldScorer {
	if m != Deviance {
		return independentRows{}.foldScorer(f, all, held, outputs, m)
	}
	var events float64
	for _, i := range held {
		if all.Events[i] {
			events += all.Weight(i)
		}
	}
	if events == 0 {
		return FoldScorer{Unscored: message.New("the deviance needs an event among the rows scored")}
	}
	training := all.Without(held)
	whole, part := f.Deviance(all, outputs), f.Deviance(training, outputs)
	wholeWeight, partWeight := all.Count().Weight, training.Count().Weight
	return FoldScorer{Weight: events, Score: func(eta []float64) float64 {
		return (wholeWeight*whole(eta) - partWeight*part(eta)) / events
	}}
}
