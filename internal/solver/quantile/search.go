package quantile

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A kink is a point along an edge at which the objective's slope rises.
type kink struct {
	at, rise float64
	kind     kinkKind
	index    int // of a row, or the place of a moving column
}

type kinkKind int

const (
	zeroResidual kinkKind = iota
	zeroCoefficient
	limit
)

// search finds the kink along t.edge at which the objective, which starts by falling
// at the given rate, stops falling, and those before it. Most steps are about as long
// as the last, so it looks that far first.
func (t *tableau) search(rate float64) (passed []kink, stop kink, bounded bool) {
	length := vector.Norm(t.edge)
	rate -= t.flat * length / 2
	for _, horizon := range []float64{nearHorizon * t.reach / length, farHorizon * t.reach / length, math.MaxFloat64} {
		if t.collect(horizon, leastPivot*length) >= rate {
			at := selectKink(t.kinks, rate)
			t.reach = max(t.kinks[at].at*length, t.reach*reachMemory)
			if t.kinks[at].at*length < t.reach/farHorizon {
				t.reach /= nearHorizon
			}
			return t.kinks[:at], t.kinks[at], true
		}
	}
	return nil, kink{}, false
}

// collect lists the kinks up to the horizon, and returns their total rise. A row or
// a coefficient that changes by no more than noise has none.
func (t *tableau) collect(horizon, noise float64) (total float64) {
	t.kinks = t.kinks[:0]
	add := func(distance, speed, weight float64, kind kinkKind, index int) {
		t.kinks, total = append(t.kinks, kink{max(distance, 0) / speed, weight * speed, kind, index}), total+weight*speed
	}
	residual, fit := t.residual[:len(t.side)], t.fit[:len(t.side)]
	for i, side := range t.side {
		if side*(residual[i]-horizon*fit[i]) < 0 && side*fit[i] > noise {
			add(side*residual[i], side*fit[i], t.weight[i], zeroResidual, i)
		}
	}
	for place, j := range t.moving {
		c, speed := &t.coefficients[j], math.Abs(t.edge[place])
		if speed <= noise {
			continue
		}
		room := c.upper - c.value
		if t.edge[place] < 0 {
			room = c.value - c.lower
		}
		if room < horizon*speed {
			add(room, speed, math.Inf(1), limit, place)
		}
		if distance := c.side * c.value; c.side*t.edge[place] < 0 && distance < horizon*speed && distance < room {
			add(distance, speed, 2*c.threshold, zeroCoefficient, place)
		}
	}
	return total
}

// selectKink reorders the kinks about the first at which their rises add up to the
// given total, and returns its position.
func selectKink(kinks []kink, total float64) int {
	lo, hi := 0, len(kinks)
	for hi-lo > 1 {
		middle := (lo + hi) / 2
		kinks[middle], kinks[hi-1] = kinks[hi-1], kinks[middle]
		pivot, split, before := kinks[hi-1], lo, 0.0
		for i := lo; i < hi-1; i++ {
			// Among equals the largest rise, which is the safest pivot, comes first.
			if k := kinks[i]; k.at < pivot.at || k.at == pivot.at && (k.rise > pivot.rise || k.rise == pivot.rise && k.index < pivot.index) {
				kinks[i], kinks[split] = kinks[split], k
				split, before = split+1, before+k.rise
			}
		}
		kinks[split], kinks[hi-1] = pivot, kinks[split]
		switch {
		case before >= total && split > lo:
			hi = split
		case before+pivot.rise >= total || split == hi-1:
			return split
		default:
			lo, total = split+1, total-before-pivot.rise
		}
	}
	return lo
}
