package family

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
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

// Cox is minus the log partial likelihood, less its infimum.
//
// It is a sum of stages. A stage adds weight log(denominator), where the
// denominator sums the risks w exp(eta) of the rows still at risk, less a
// fraction of the risks of those that fail at that time. Breslow's rule has one
// stage for each event time, with fraction 0. Efron's has one for each of d tied
// events, with fractions 0, 1/d, ..., (d-1)/d and their mean weight.
//
// The rows are kept from the latest time to the earliest, with those censored at a
// time before those that fail then. A denominator is so a blend of two running sums.
type Cox struct {
	Sample
	order   []int32   // the rows that are ever at risk
	weights []float64 // in that order
	failing []float64 // by row: the weight of one that fails, and otherwise 0
	stages  []stage
	infimum float64
	state   coxState
	spare   sync.Pool
}

// A stage's rows are those before end in the order, and those from first on fail.
type stage struct {
	first, end       int32
	weight, fraction float64
}

// coxState is an evaluation. A risk is relative to the largest eta up to its row
// in the order, so a running sum is rescaled from one row to the next.
type coxState struct {
	risks, rescales []float64 // in the order
	// By stage: what multiplies the sum before the failing rows, and the denominator.
	carries, denominators []float64
	expected              []float64 // by row: its weighted expected number of events
}

// NewCox returns the loss for the given times, with events false where censored.
// If repeats is set, Efron's rule counts each row as that many tied events.
func NewCox(times []float64, events []bool, efron bool, repeats []float64, sample Sample) *Cox {
	f := &Cox{Sample: sample.filled(len(times)), failing: make([]float64, len(times))}
	for i, w := range f.Weights {
		if w > 0 {
			f.order = append(f.order, int32(i))
			if events[i] {
				f.failing[i] = w
			}
		}
	}
	failed := func(i int32) float64 { return math.Ceil(min(f.failing[i], 1)) }
	later := func(a, b int32) int {
		return cmp.Or(cmp.Compare(times[b], times[a]), cmp.Compare(failed(a), failed(b)))
	}
	slices.SortFunc(f.order, func(a, b int32) int { return cmp.Or(later(a, b), cmp.Compare(a, b)) })
	for first, end := 0, 0; first < len(f.order); first = end {
		for end < len(f.order) && later(f.order[first], f.order[end]) == 0 {
			f.weights, end = append(f.weights, f.Weights[f.order[end]]), end+1
		}
		if events[f.order[first]] {
			f.addTime(first, end, efron, repeats)
		}
	}
	return f
}

func (f *Cox) addTime(first, end int, efron bool, repeats []float64) {
	var weight float64
	count := float64(end - first)
	for _, i := range f.order[first:end] {
		weight += f.Weights[i]
		if repeats != nil {
			count += repeats[i] - 1
		}
	}
	if !efron {
		count = 1
	}
	for k := 0.0; k < count; k++ {
		f.stages = append(f.stages, stage{int32(first), int32(end), weight / count, k / count})
		f.infimum += weight / count * math.Log(weight*(1-k/count))
	}
}

// Outputs implements Loss.
func (*Cox) Outputs() int { return 1 }

// Start implements Loss: the partial likelihood has no intercept.
func (*Cox) Start() []float64 { return nil }

// A coxScratch has a running sum for each row in the order, after one of 0, and a value for each stage.
type coxScratch struct{ sums, byStage []float64 }

func (f *Cox) scratch() *coxScratch {
	if s, ok := f.spare.Get().(*coxScratch); ok {
		return s
	}
	return &coxScratch{make([]float64, len(f.order)+1), make([]float64, len(f.stages))}
}

// Evaluate implements Loss.
func (f *Cox) Evaluate(eta, residual []float64) float64 {
	work, s := f.scratch(), &f.state
	defer f.spare.Put(work)
	s.risks, s.rescales = vector.Sized(s.risks, len(f.order)), vector.Sized(s.rescales, len(f.order))
	s.carries, s.denominators = vector.Sized(s.carries, len(f.stages)), vector.Sized(s.denominators, len(f.stages))
	loss, top, tops := -f.infimum, math.Inf(-1), work.sums
	for k, i := range f.order {
		value := eta[i] + f.Offset[i]
		s.rescales[k] = 1
		if value > top {
			s.rescales[k], top = math.Exp(top-value), value
		}
		s.risks[k], tops[k+1] = value-top, top
	}
	for at, st := range f.stages {
		s.carries[at] = 0
		if st.fraction > 0 && st.first > 0 {
			s.carries[at] = st.fraction * math.Exp(tops[st.first]-tops[st.end])
		}
		for k := st.first; st.fraction == 0 && k < st.end; k++ { // once for each time
			loss -= f.weights[k] * (s.risks[k] + (tops[k+1] - tops[st.end]))
		}
	}
	kernel.Exp(s.risks, s.risks)
	kernel.Mul(s.risks, s.risks, f.weights)
	copy(work.sums[1:], s.risks)
	f.sumAtRisk(s, work.sums, s.denominators)
	vector.Log(work.byStage, s.denominators)
	for at, st := range f.stages {
		loss += st.weight * work.byStage[at]
		work.byStage[at] = st.weight / s.denominators[at]
	}
	s.expected = vector.Zeroed(s.expected, len(eta))
	f.spread(s, work, 1, s.expected)
	kernel.Blend(residual, f.failing, s.expected, 1, -1, 0)
	return max(loss, 0)
}

// sumAtRisk sets, for each stage, its denominator's sum applied to the values in
// sums[1:], which it overwrites.
func (f *Cox) sumAtRisk(s *coxState, sums, byStage []float64) {
	var total float64
	sums[0] = 0
	for k, rescale := range s.rescales {
		if rescale != 1 {
			total *= rescale
		}
		total += sums[k+1]
		sums[k+1] = total
	}
	for at, st := range f.stages {
		byStage[at] = s.carries[at]*sums[st.first] + (1-st.fraction)*sums[st.end]
	}
}

// spread adds to each row sign times its risk times the transpose of sumAtRisk at work.byStage.
func (f *Cox) spread(s *coxState, work *coxScratch, sign float64, out []float64) {
	clear(work.sums)
	for at, st := range f.stages {
		work.sums[st.first] += s.carries[at] * work.byStage[at]
		work.sums[st.end] += (1 - st.fraction) * work.byStage[at]
	}
	var total float64
	for k := len(f.order) - 1; k >= 0; k-- {
		total += work.sums[k+1]
		out[f.order[k]] += sign * s.risks[k] * total
		if s.rescales[k] != 1 {
			total *= s.rescales[k]
		}
	}
}

// Hessian implements Loss. It is diag(expected) less one outer product for
// each stage, and a product with it takes time linear in the rows.
func (f *Cox) Hessian([]float64) Hessian {
	s := &coxState{risks: slices.Clone(f.state.risks), rescales: slices.Clone(f.state.rescales), carries: slices.Clone(f.state.carries)}
	expected, factors := slices.Clone(f.state.expected), make([]float64, len(f.stages))
	for at, denominator := range f.state.denominators {
		factors[at] = f.stages[at].weight / (denominator * denominator)
	}
	// The two parts cancel for a column whose coefficient heads for infinity. A margin
	// far above their rounding errors keeps those from passing for its curvature.
	const margin = 1 + 1e-11
	kernel.Affine(expected, expected, 0, margin)
	return Hessian{Factor: 1, Diagonal: expected, Product: func(v []float64) {
		work := f.scratch()
		defer f.spare.Put(work)
		for k, i := range f.order {
			work.sums[k+1] = s.risks[k] * v[i]
		}
		f.sumAtRisk(s, work.sums, work.byStage)
		kernel.Mul(work.byStage, work.byStage, factors)
		kernel.Mul(v, v, expected)
		f.spread(s, work, -1, v)
	}}
}
