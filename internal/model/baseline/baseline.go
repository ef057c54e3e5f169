// Package baseline estimates, stores and applies the baseline hazards of a path of
// proportional hazards models. Survival to t is exp(-H(t) exp(eta - mean)), where H is the
// cumulative hazard of the mean training row in the row's stratum.
package baseline

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Hazards holds the baselines of a path.
type Hazards struct{ saved record }

// A record is documented in docs/model-file.md.
type record struct {
	family.Timeline
	UsesStart  bool    `json:"uses_start,omitempty"`
	MeanOffset float64 `json:"mean_offset,omitempty"`
	// Guide indexes a curve that has every time.
	Guide  int     `json:"guide"`
	Curves []curve `json:"curves"`
}

// A curve is one solution's baseline.
type curve struct {
	Lambda float64 `json:"lambda"`
	// Mean is that of the linear predictor over the training rows, without the offset.
	Mean float64 `json:"mean"`
	// Logs holds log H at every event time, or only at the positions At, or is empty if even that would be too long.
	// Between positions, log H is linear in that of the guide.
	At   []int     `json:"at,omitempty"`
	Logs []float64 `json:"log_hazard,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (h *Hazards) MarshalJSON() ([]byte, error) { return json.Marshal(h.saved) }

// UnmarshalJSON implements json.Unmarshaler. It refuses a record that is not whole.
func (h *Hazards) UnmarshalJSON(text []byte) error {
	var r record
	if json.Unmarshal(text, &r) != nil || !r.whole() {
		return errors.New("the parts of the baseline hazard do not fit together")
	}
	h.saved = r
	return nil
}

func (r *record) whole() bool {
	strata, times := max(1, len(r.Strata)), len(r.Times)
	if len(r.Bounds) != strata+1 || len(r.Ends) != strata || r.Bounds[0] != 0 || r.Bounds[strata] != times || !slices.IsSorted(r.Bounds) ||
		!slices.IsSorted(r.Strata) || r.Guide < 0 || r.Guide >= len(r.Curves) || r.Curves[r.Guide].At != nil || len(r.Curves[r.Guide].Logs) != times {
		return false
	}
	for s := range strata {
		if !slices.IsSorted(r.Times[r.Bounds[s]:r.Bounds[s+1]]) {
			return false
		}
	}
	return !slices.ContainsFunc(r.Curves, func(c curve) bool {
		if len(c.At) == 0 {
			return len(c.Logs) != 0 && len(c.Logs) != times
		}
		return len(c.At) != len(c.Logs) || !slices.IsSorted(c.At) || c.At[0] != 0 || c.At[len(c.At)-1] != times-1
	})
}

// Strata returns their labels, or nil for a model that has none or no baseline. They must not be changed.
func (h *Hazards) Strata() []string {
	if h == nil {
		return nil
	}
	return h.saved.Strata
}

// UsesStart reports whether the training rows had start times.
func (h *Hazards) UsesStart() bool { return h != nil && h.saved.UsesStart }

// A Curve is the baseline of one solution.
type Curve struct {
	curve
	path *record
}

// Curve returns that of the solution at a lambda. h is nil for a model that was saved without baselines.
func (h *Hazards) Curve(lambda float64) (Curve, error) {
	if h != nil {
		if k := slices.IndexFunc(h.saved.Curves, func(c curve) bool { return c.Lambda == lambda }); k >= 0 {
			return Curve{h.saved.Curves[k], &h.saved}, nil
		}
	}
	return Curve{}, errors.New("the model has no baseline hazard, which the first release did not save: refit it for survival curves and risks")
}

// Link returns the linear predictor of the mean training row, with its offset.
func (c Curve) Link() float64 { return c.Mean + c.path.MeanOffset }

// Interpolated reports whether the curve is only within [Accuracy] of the estimate.
func (c Curve) Interpolated() bool { return len(c.At) > 0 }

// End returns the last time at which a stratum was watched. After it the curve stays level.
func (c Curve) End(stratum int) float64 { return c.path.Ends[stratum] }

// Locate returns the stratum of each of that many rows, if the curve can serve them.
func (c Curve) Locate(labels []string, rows int) ([]int, error) {
	known := c.path.Strata
	switch {
	case len(c.Logs) == 0:
		return nil, message.Errorf("to keep it small, this path has no baseline hazard at %s %v: refit with just that %s for survival curves", setting.Lambda, c.Lambda, setting.Lambda)
	case known == nil && labels != nil:
		return nil, message.BadData(setting.Strata, -1, -1, "the model was fitted without strata")
	case known != nil && labels == nil:
		return nil, message.BadData(setting.Strata, -1, -1, "the model was fitted with strata, so survival needs each row's")
	case known != nil && len(labels) != rows:
		return nil, message.BadData(setting.Strata, -1, -1, "there are %d values for %d rows", len(labels), rows)
	}
	strata := make([]int, rows)
	for i, label := range labels {
		var found bool
		if strata[i], found = slices.BinarySearch(known, label); !found {
			return nil, message.BadData(setting.Strata, i, -1, "the stratum %q was not in the training data, so it has no baseline hazard", label)
		}
	}
	return strata, nil
}

// logHazard returns log H in a stratum, with the events at that very time.
func (c Curve) logHazard(stratum int, time float64) float64 {
	at := c.path.After(stratum, time) - 1
	switch {
	case at < c.path.Bounds[stratum]:
		return math.Inf(-1)
	case !c.Interpolated():
		return c.Logs[at]
	}
	k, kept := slices.BinarySearch(c.At, at)
	if kept {
		return c.Logs[k]
	}
	guide := c.path.Curves[c.path.Guide].Logs
	lo, hi := guide[c.At[k-1]], guide[c.At[k]]
	return c.Logs[k-1] + (c.Logs[k]-c.Logs[k-1])*(guide[at]-lo)/(hi-lo)
}

// Survival returns the probability of no event after from and up to to, for a row whose
// linear predictor is excess above that of the mean row.
func (c Curve) Survival(stratum int, excess, from, to float64) float64 {
	before, after := c.logHazard(stratum, from), c.logHazard(stratum, to)
	if after <= before {
		return 1
	}
	return math.Exp(math.Exp(after+excess) * math.Expm1(before-after))
}

// CheckTimes refuses a list of times to predict at that is empty or not all numbers.
func CheckTimes(times []float64) error {
	if len(times) == 0 {
		return message.BadOption(setting.Times, "survival needs at least one time")
	}
	if k := vector.FirstNotFinite(times); k >= 0 {
		return message.BadOption(setting.Times, "%v is not a finite number", times[k])
	}
	return nil
}
