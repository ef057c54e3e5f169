package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// cox is the proportional hazards model, for times that may be censored on the right.
type cox struct {
	unitDispersion
	logLink
	breslow bool
}

func (cox) Traits() Traits {
	return Traits{
		Name:         "cox",
		Target:       Survival,
		Columns:      []setting.Setting{setting.Events, setting.Offset},
		Settings:     []setting.Setting{setting.Ties},
		Intercept:    false,
		LeastSquares: false,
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
	if len(r.Events) != r.Rows() {
		return 0, errLength(setting.Events, -1, len(r.Events), r.Rows())
	}
	return 1, r.require(f, "times of at least 0", func(y float64) bool { return y >= 0 })
}

func (cox) CheckInformative(r *Response, _ int) error {
	if r.someRow(func(i int) bool { return r.Events[i] }) {
		return nil
	}
	return message.BadData(setting.Events, -1, -1, "every time is censored, so there is nothing to fit")
}

// maxRepeats is the largest total weight that Efron's rule takes as repeated
// rows, each of which costs it a term.
const maxRepeats = 1 << 22

func (f cox) Pose(r *Response, how Setup) Posed {
	var repeats []float64
	if count := r.Count(); count.Repeats() && count.Weight <= maxRepeats {
		repeats = r.Weights
	}
	return Posed{Loss: NewCox(r.Y, r.Events, !f.breslow, repeats, r.sample(how.Team)), Negligible: negligibleLogLoss}
}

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
// (Verweij and van Houwelingen 1993), since its own risk sets are too small.
func (cox) foldScorer(f Family, all *Response, held []int, outputs int, m Measure) (FoldScorer, error) {
	if m != Deviance {
		return independentRows{}.foldScorer(f, all, held, outputs, m)
	}
	training := all.Without(held)
	whole, part := f.Deviance(all, outputs), f.Deviance(training, outputs)
	wholeWeight, partWeight := all.Count().Weight, training.Count().Weight
	return FoldScorer{Weight: all.Subset(held).Count().Weight, Score: func(eta []float64) float64 {
		return (wholeWeight*whole(eta) - partWeight*part(eta)) / (wholeWeight - partWeight)
	}}, nil
}

// Cox is minus the log partial likelihood, less its infimum.
//
// It is a sum of stages. A stage adds weight log(denominator), where the
// denominator sums the risks w exp(eta) of the rows still at risk, less a
// fraction of the risks of those that fail at that time. Breslow's rule has one
// stage for each event time, with fraction 0. Efron's has one for each of d tied
// events, with fractions 0, 1/d, ..., (d-1)/d and their mean weight.
type Cox struct {
	Sample
	events  []bool
	times   []eventTime // from the latest to the earliest
	stages  []stage
	infimum float64
	state   coxState
}

type eventTime struct {
	failed, censored []int // the rows that join the risk set at this time
	firstStage, end  int
}

type stage struct{ weight, fraction float64 }

// coxState is an evaluation. Risks are relative to the largest eta at risk, so
// sums carried from one time to the next are rescaled.
type coxState struct {
	risks        []float64 // by row
	rescales     []float64 // by time
	denominators []float64 // by stage
}

// NewCox returns the loss for the given times, with events false where censored.
// If repeats is set, Efron's rule counts each row as that many tied events.
func NewCox(times []float64, events []bool, efron bool, repeats []float64, sample Sample) *Cox {
	f := &Cox{Sample: sample.filled(len(times)), events: events}
	var order []int
	for i, w := range f.Weights {
		if w > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[b], times[a]) })
	var joining eventTime
	for k, i := range order {
		if events[i] {
			joining.failed = append(joining.failed, i)
		} else {
			joining.censored = append(joining.censored, i)
		}
		if len(joining.failed) > 0 && (k == len(order)-1 || times[order[k+1]] != times[i]) {
			f.addTime(joining, efron, repeats)
			joining = eventTime{}
		}
	}
	return f
}

func (f *Cox) addTime(t eventTime, efron bool, repeats []float64) {
	var weight float64
	count := float64(len(t.failed))
	for _, i := range t.failed {
		if weight += f.Weights[i]; repeats != nil {
			count += repeats[i] - 1
		}
	}
	if !efron {
		count = 1
	}
	t.firstStage = len(f.stages)
	for k := 0.0; k < count; k++ {
		f.stages = append(f.stages, stage{weight / count, k / count})
		f.infimum += weight / count * math.Log(weight*(1-k/count))
	}
	t.end = len(f.stages)
	f.times = append(f.times, t)
}

// Outputs implements Loss.
func (*Cox) Outputs() int { return 1 }

// Start implements Loss: the partial likelihood has no intercept.
func (*Cox) Start() []float64 { return nil }

// Evaluate implements Loss.
func (f *Cox) Evaluate(eta, residual []float64) float64 {
	s := coxState{risks: make([]float64, len(eta)), rescales: make([]float64, len(f.times))}
	loss, top := -f.infimum, math.Inf(-1)
	for k, t := range f.times {
		previous := top
		for _, rows := range [][]int{t.failed, t.censored} {
			for _, i := range rows {
				top = max(top, eta[i]+f.Offset[i])
			}
		}
		if s.rescales[k] = 1; top != previous {
			s.rescales[k] = math.Exp(previous - top)
		}
		for _, i := range t.censored {
			s.risks[i] = eta[i] + f.Offset[i] - top
		}
		for _, i := range t.failed {
			s.risks[i] = eta[i] + f.Offset[i] - top
			loss -= f.Weights[i] * s.risks[i]
		}
	}
	kernel.Exp(s.risks, s.risks)
	kernel.Mul(s.risks, s.risks, f.Weights)
	s.denominators = f.sumAtRisk(s, s.risks)
	f.state = s
	for k, st := range f.stages {
		loss += st.weight * math.Log(s.denominators[k])
	}
	for i, expected := range f.expected(s) {
		if residual[i] = -expected; f.events[i] {
			residual[i] += f.Weights[i]
		}
	}
	return max(loss, 0)
}

// sumAtRisk returns, for each stage, its denominator's sum applied to values.
func (f *Cox) sumAtRisk(s coxState, values []float64) []float64 {
	sums := make([]float64, len(f.stages))
	var total float64
	for k, t := range f.times {
		total *= s.rescales[k]
		for _, i := range t.censored {
			total += values[i]
		}
		var failing float64
		for _, i := range t.failed {
			failing += values[i]
		}
		for at := t.firstStage; at < t.end; at++ {
			sums[at] = total + (1-f.stages[at].fraction)*failing
		}
		total += failing
	}
	return sums
}

// spread is the transpose of sumAtRisk, times each row's risk.
func (f *Cox) spread(s coxState, byStage []float64) []float64 {
	out := make([]float64, len(s.risks))
	var total float64
	for k, t := range slices.Backward(f.times) {
		failing := total
		for at := t.firstStage; at < t.end; at++ {
			total += byStage[at]
			failing += (1 - f.stages[at].fraction) * byStage[at]
		}
		for _, i := range t.censored {
			out[i] = s.risks[i] * total
		}
		for _, i := range t.failed {
			out[i] = s.risks[i] * failing
		}
		total *= s.rescales[k]
	}
	return out
}

// expected returns each row's weighted expected number of events.
func (f *Cox) expected(s coxState) []float64 {
	hazards := make([]float64, len(f.stages))
	for k, st := range f.stages {
		hazards[k] = st.weight / s.denominators[k]
	}
	return f.spread(s, hazards)
}

// Hessian implements Loss. It is diag(expected) less one outer product for
// each stage, and a product with it takes time linear in the rows.
func (f *Cox) Hessian([]float64) Hessian {
	s := f.state
	expected := f.expected(s)
	return Hessian{Factor: 1, Diagonal: expected, Product: func(v []float64) {
		weighted := make([]float64, len(v))
		kernel.Mul(weighted, s.risks, v)
		sums := f.sumAtRisk(s, weighted)
		for k, st := range f.stages {
			sums[k] *= st.weight / (s.denominators[k] * s.denominators[k])
		}
		kernel.Mul(v, v, expected)
		kernel.Axpy(-1, f.spread(s, sums), v)
	}}
}
