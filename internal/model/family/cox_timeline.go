package family

import (
	"maps"
	"slices"

	"github.com/riata-solver/riata/internal/model/ranking"
	"github.com/riata-solver/riata/internal/model/riskset"
)

// A Timeline lists the distinct event times of each stratum.
type Timeline struct {
	// Strata holds the labels of those with rows of positive weight, in order. It is
	// nil for a response that has no strata, which counts as one.
	Strata []string `json:"strata,omitempty"`
	// Stratum s has Times[Bounds[s]:Bounds[s+1]], which increase.
	Times  []float64 `json:"times"`
	Bounds []int     `json:"bounds"`
	// Ends holds the last time of each stratum, event or not.
	Ends []float64 `json:"ends"`
}

// stratumNumbers returns the labels of the rows of positive weight, in order, and each such row's index into them.
func (r *Response) stratumNumbers() (labels []string, of []int) {
	of = make([]int, r.Rows())
	numbers := map[string]int{}
	for i, label := range r.Strata {
		if r.Weight(i) > 0 {
			numbers[label] = 0
		}
	}
	labels = slices.Sorted(maps.Keys(numbers))
	for s, label := range labels {
		numbers[label] = s
	}
	for i, label := range r.Strata {
		of[i] = numbers[label]
	}
	return labels, of
}

func (r *Response) followUp() ranking.FollowUp {
	_, strata := r.stratumNumbers()
	return ranking.FollowUp{Start: r.Start, Stop: r.Y, Events: r.Events, Strata: strata}
}

// newTimeline also returns the positions in Times at which each row is at risk:
// those of its stratum with start < time <= stop. A row with none is left out.
func newTimeline(r *Response) (t Timeline, runs []riskset.Run) {
	labels, stratumOf := r.stratumNumbers()
	byStratum := make([][]float64, max(1, len(labels)))
	t = Timeline{Strata: labels, Bounds: []int{0}, Ends: slices.Repeat([]float64{-LargestValue}, len(byStratum))}
	for i, s := range stratumOf {
		if r.Weight(i) > 0 {
			if t.Ends[s] = max(t.Ends[s], r.Y[i]); r.Events[i] {
				byStratum[s] = append(byStratum[s], r.Y[i])
			}
		}
	}
	for _, times := range byStratum {
		slices.Sort(times)
		t.Times = append(t.Times, slices.Compact(times)...)
		t.Bounds = append(t.Bounds, len(t.Times))
	}
	runs = make([]riskset.Run, 0, r.Rows())
	for i, s := range stratumOf {
		first, end := t.Bounds[s], t.After(s, r.Y[i])
		if r.Start != nil {
			first = t.After(s, r.Start[i])
		}
		if r.Weight(i) > 0 && first < end {
			runs = append(runs, riskset.Run{Row: int32(i), Origin: int32(t.Bounds[s]), First: int32(first), Last: int32(end - 1)})
		}
	}
	return t, runs
}

// After returns the position in Times that follows a stratum's times up to the given one.
func (t *Timeline) After(stratum int, time float64) int {
	at, found := slices.BinarySearch(t.Times[t.Bounds[stratum]:t.Bounds[stratum+1]], time)
	if found {
		at++
	}
	return t.Bounds[stratum] + at
}
