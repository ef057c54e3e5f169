package family

import (
	"math"
	"slices"
	"sync"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/riskset"
)

// Cox is minus the log partial likelihood, less a bound on its infimum: the value
// at which the rows that fail at each time have all the risk then, in equal shares.
//
// It is a sum of stages. A stage adds weight log(denominator), where the denominator
// sums the risks w exp(eta) of the rows at risk, with only a share of the risks of those
// that fail at that time. Breslow's rule has one stage for each event time of each
// stratum, with share 1. Efron's has one for each of d tied events, with shares
// 1, (d-1)/d, ..., 1/d and their mean weight.
type Cox struct {
	Sample
	timeline Timeline
	failing  []float64 // by row: the weight of one that fails, and otherwise 0
	failures []failure
	weights  []float64 // by time: of the rows that fail then
	stages   []stage
	// tied lists the times of several stages. The rows that fail at one of these are not
	// in its risk set, but in one of their own. Those follow the sets of the times.
	tied []int32
	// saturated holds, by stage, 1 over the denominator if only the failing rows had a risk, of 1.
	saturated []float64
	spare     sync.Pool

	// The last evaluation.
	risks        *riskset.Risks
	eta          []float64 // with the offset
	denominators []float64 // by stage
	hazards      []float64 // by set: the rise of the cumulative hazard, for a risk of 1
	expected     []float64 // by row: its weighted expected number of events
}

// A failure's share is that of its row in the weight of those that fail at its time.
type failure struct {
	row, time int32
	share     float64
}

// A stage's denominator is the sum of the set time, plus share times that of the set failing.
type stage struct {
	time, failing int32
	weight, share float64
}

// NewCox returns the loss for a response's times, events and strata, whose weights the sample has as shares.
// If repeats is set, Efron's rule counts each row as that many tied events.
func NewCox(r *Response, efron bool, repeats []float64, sample Sample) *Cox {
	f := &Cox{Sample: sample.filled(r.Rows()), failing: make([]float64, r.Rows())}
	var runs []riskset.Run
	f.timeline, runs = newTimeline(r)
	times := len(f.timeline.Times)
	f.weights = make([]float64, times)
	counts, setOfFailing := make([]float64, times), make([]int32, times)
	for _, run := range runs {
		if i := run.Row; r.Events[i] {
			f.failing[i], f.failures = f.Weights[i], append(f.failures, failure{row: i, time: run.Last})
			f.weights[run.Last] += f.Weights[i]
			if counts[run.Last]++; repeats != nil {
				counts[run.Last] += repeats[i] - 1
			}
		}
	}
	for k, e := range f.failures {
		f.failures[k].share = f.Weights[e.row] / f.weights[e.time]
	}
	for time, count := range counts {
		if efron && count > 1 {
			setOfFailing[time] = int32(times + len(f.tied))
			f.addTiedStages(int32(time), setOfFailing[time], count)
		} else {
			f.stages = append(f.stages, stage{int32(time), int32(time), f.weights[time], 0})
			f.saturated = append(f.saturated, 1/f.weights[time])
		}
	}
	for k, run := range runs {
		if set := setOfFailing[run.Last]; set > 0 && r.Events[run.Row] {
			if run.Last--; run.Last >= run.First {
				runs = append(runs, run)
			}
			runs[k] = riskset.Run{Row: run.Row, Origin: set, First: set, Last: set}
		}
	}
	f.risks = riskset.New(runs, f.Weights, times+len(f.tied), f.tied)
	return f
}

func (f *Cox) addTiedStages(time, failing int32, count float64) {
	f.tied = append(f.tied, time)
	for left := count; left > 0; left-- {
		st := stage{time, failing, f.weights[time] / count, left / count}
		f.stages, f.saturated = append(f.stages, st), append(f.saturated, 1/(f.weights[time]*st.share))
	}
}

// Outputs implements Loss.
func (*Cox) Outputs() int { return 1 }

// Start implements Loss: the partial likelihood has no intercept.
func (*Cox) Start() []float64 { return nil }

type coxScratch struct {
	riskset.Scratch
	bySet, byStage []float64
}

func (f *Cox) scratch() *coxScratch {
	if s, ok := f.spare.Get().(*coxScratch); ok {
		return s
	}
	return &coxScratch{bySet: make([]float64, len(f.weights)+len(f.tied))}
}

// Evaluate implements Loss.
func (f *Cox) Evaluate(eta, residual []float64) float64 {
	work := f.scratch()
	defer f.spare.Put(work)
	f.weigh(eta, work)
	f.expected = vector.Zeroed(f.expected, len(eta))
	f.risks.Spread(f.hazards, f.expected, &work.Scratch)
	kernel.Blend(residual, f.failing, f.expected, 1, -1, 0)
	return f.value(work)
}

// weigh finds the risks, denominators and hazards.
func (f *Cox) weigh(eta []float64, work *coxScratch) {
	f.eta = vector.Sized(f.eta, len(eta))
	kernel.Blend(f.eta, eta, f.Offset, 1, 1, 0)
	f.risks.Weigh(f.eta, work.bySet, &work.Scratch)
	f.denominators, f.hazards = vector.Sized(f.denominators, len(f.stages)), vector.Zeroed(f.hazards, len(work.bySet))
	for at, st := range f.stages {
		f.denominators[at] = work.bySet[st.time] + st.share*work.bySet[st.failing]
		hazard := st.weight / f.denominators[at]
		f.hazards[st.time] += hazard
		f.hazards[st.failing] += st.share * hazard
	}
}

// value returns the loss, given the denominators. The large parts cancel within each stage, before
// the stages are summed, or else their rounding would hide the last steps from a line search.
func (f *Cox) value(work *coxScratch) float64 {
	lags := work.bySet // by time: the mean of top - eta over the rows that fail
	clear(lags)
	for _, e := range f.failures {
		lags[e.time] += e.share * (f.risks.Tops[e.time] - f.eta[e.row])
	}
	terms := vector.Sized(work.byStage, len(f.stages))
	work.byStage = terms
	kernel.Mul(terms, f.denominators, f.saturated)
	vector.Log(terms, terms)
	for at, st := range f.stages {
		terms[at] = st.weight * (terms[at] + lags[st.time])
	}
	return max(kernel.Sum(terms), 0)
}

// Hessian implements Loss. It is diag(expected) less one outer product for each stage.
// Those of one time add up to a form in its one or two sums.
func (f *Cox) Hessian(spare []float64) Hessian {
	risks, times := f.risks.Snapshot(), len(f.weights)
	own, mixed := make([]float64, times+len(f.tied)), make([]float64, times+len(f.tied))
	for at, st := range f.stages {
		factor := -st.weight / f.denominators[at] / f.denominators[at]
		own[st.time] += factor
		own[st.failing] += factor * st.share * st.share
		mixed[st.failing] += factor * st.share
	}
	mixed = slices.Clone(mixed[times:])
	// The two parts cancel for a column whose coefficient heads for infinity. A margin
	// far above their rounding errors keeps those from passing for its curvature.
	const margin = 1 + 1e-11
	diagonal := vector.Sized(spare, len(f.expected))
	vector.Scale(diagonal, margin, f.expected)
	return Hessian{Factor: 1, Diagonal: diagonal, Product: func(v []float64) {
		work := f.scratch()
		defer f.spare.Put(work)
		sums := work.bySet
		risks.Sum(v, sums, &work.Scratch)
		work.byStage = vector.Sized(work.byStage, len(sums))
		kernel.Mul(work.byStage, sums, own)
		for k, time := range f.tied {
			work.byStage[time] += mixed[k] * sums[times+k]
			work.byStage[times+k] += mixed[k] * sums[time]
		}
		kernel.Mul(v, v, diagonal)
		risks.Spread(work.byStage, v, &work.Scratch)
	}}
}

// negligibleMass is a share of the weights that a dual point may be off by: the level to
// which it is orthogonal to unpenalized columns.
const negligibleMass = 1e-12

// GapBound implements Bounded. A stage is a log-sum-exp with probabilities p over its
// rows. For any other distributions q whose weighted sum is failing - theta, the gap is at
// most the weighted sum of KL(q, p), which is at most that of chi-squared(q, p). Here
//
//	q = scale p (1 + step - mean of step under p) + (1 - scale) e,
//
// where e shares the stage among the rows that fail then. With scale 1, chi-squared sums
// to step'H step. Between the two ends KL is convex, and so is the root of chi-squared.
func (f *Cox) GapBound(loss, scale float64, step []float64) float64 {
	var moved float64
	if step != nil {
		curved := slices.Clone(step)
		f.Hessian(nil).Apply(curved)
		moved = max(0, kernel.Dot(step, curved))
		// A long step, as towards an infinite coefficient, can make q negative. The negative
		// part of 1 + x is at most x^2/4, so those of q weigh at most moved/4 in all.
		if lo, hi := f.risks.Range(step); !(hi-lo <= 1 || moved/4 <= negligibleMass) {
			return math.Inf(1)
		}
	}
	if scale == 1 {
		return moved
	}
	return min(scale*moved+(1-scale)*loss, square(scale*math.Sqrt(moved)+(1-scale)*math.Sqrt(f.surprise())))
}

// surprise bounds the weighted sum over the stages of chi-squared(e, p), by that of e^2/p.
func (f *Cox) surprise() (total float64) {
	inverses, byTime := make([]float64, len(f.failures)), make([]float64, len(f.weights))
	for k, e := range f.failures {
		inverses[k] = f.risks.Tops[e.time] - f.eta[e.row]
	}
	kernel.Exp(inverses, inverses)
	for k, e := range f.failures {
		byTime[e.time] += e.share * inverses[k]
	}
	for at, st := range f.stages {
		total += st.weight * byTime[st.time] * f.denominators[at] * f.saturated[at]
	}
	return total
}
