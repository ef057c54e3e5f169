package passes

import (
	"slices"
	"sort"

	"github.com/riata-solver/riata/internal/solver/engine"
)

// plan chooses the next wave: how many of the foreseen lambdas, and on which blocks.
func (s *Solver) plan() (w *wave, isWaypoint bool) {
	lambdas, from := s.foreseen, min(s.reached[0].lambda, s.lambdaMax)
	screens := s.problem.Selects() && s.coefficients > fewCoefficients && lambdas[0] > 0
	most, span, tolerance := mostOpenLanes, openSpan, s.settings.Tolerance
	if screens {
		most, span = mostLanes, waveSpan
	}
	const lastWaypoint = 1e-6 // of the top, below which the support no longer changes
	if screens && lambdas[0] < span*from && from > lastWaypoint*s.lambdaMax && !s.outOfTime() {
		lambdas, tolerance, isWaypoint = []float64{span * from}, max(tolerance, waypointTolerance), true
	}
	count := 1
	for count < min(most, len(lambdas)) && lambdas[count] > 0 && lambdas[count] >= span*lambdas[0] {
		count++
	}
	var blocks []int
	if lambdas = lambdas[:count]; screens {
		lambdas, blocks = s.screenedWave(lambdas, from)
	} else {
		blocks = s.allBlocks()
	}
	perBlock := max(1, s.coefficients/max(1, len(s.penalized)))
	affordable := laneBytes/(8*laneVectors*perBlock*max(1, len(blocks))) + 1
	var lanes []*lane
	for _, lambda := range lambdas[:min(affordable, len(lambdas))] {
		lanes = append(lanes, &lane{lambda: lambda, tolerance: tolerance})
	}
	return s.newWave(blocks, lanes...), isWaypoint
}

// screenedWave returns the first of the lambdas that a set of affordable size should serve, and that set.
func (s *Solver) screenedWave(lambdas []float64, from float64) (served []float64, blocks []int) {
	support := s.support(s.reached[0].Point)
	room, count := growth*len(support)+leastEntrants, 1
	// Of the entrants at the last lambda, only a share were non-zero.
	share := min(1, float64(len(support)+1)/float64(s.entrants(from*(1-1e-3))+1))
	for count < len(lambdas) && s.entrants(lambdas[count]) <= room {
		if s.mostColumns > 0 && share*float64(s.entrants(lambdas[count-1])) > overshoot*float64(s.mostColumns) {
			break
		}
		count++
	}
	last := lambdas[count-1]
	blocks = slices.Concat(s.unpenalized, s.distant, support)
	for _, c := range s.candidates[:min(s.entrants(suspectShare*last), suspects*min(s.entrants(last), room)+leastEntrants)] {
		blocks = append(blocks, c.id)
	}
	return lambdas[:count], blocks
}

// entrants counts the candidates that would be non-zero at lambda if no gradient changed.
func (s *Solver) entrants(lambda float64) int {
	return sort.Search(len(s.candidates), func(k int) bool { return s.candidates[k].entry < lambda })
}

func (s *Solver) allBlocks() []int {
	blocks := slices.Grow(slices.Clone(s.unpenalized), len(s.penalized))
	for _, id := range s.penalized {
		blocks = append(blocks, int(id))
	}
	return blocks
}

// support lists the penalized blocks that are not 0 at a point.
func (s *Solver) support(point engine.Point) (blocks []int) {
	values := point.ByCoordinate(s.layout)
	var coordinates []int
	for _, id := range s.penalized {
		coordinates = s.layout.AppendCoordinates(coordinates[:0], int(id))
		if slices.ContainsFunc(coordinates, func(c int) bool { return values[c] != 0 }) {
			blocks = append(blocks, int(id))
		}
	}
	return blocks
}

// ahead returns a guess at the solution in the middle of the wave, by a straight line
// through the last two, or nil. The Hessian there serves all lanes better than that at the start.
func (w *wave) ahead() []float64 {
	last, before, middle := w.reached[0], w.reached[1], w.lanes[len(w.lanes)/2].lambda
	if w.quadratic || !(before.lambda > last.lambda && last.lambda > middle) {
		return nil
	}
	trend := min((last.lambda-middle)/(before.lambda-last.lambda), mostOpenLanes)
	ahead, behind := w.frame.coefficients(last.Point), w.frame.coefficients(before.Point)
	for i, b := range behind {
		ahead[i] += trend * (ahead[i] - b)
	}
	return ahead
}
