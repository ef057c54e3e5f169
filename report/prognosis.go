package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// A prognosis judges the predicted probabilities of surviving for some time. That time
// is counted from each row's start, so that rows that enter late need no special care.
type prognosis struct {
	sample
	durations []float64
	// survives gives row i's probability of no event within the horizon.
	survives func(i int, horizon float64) float64
}

// prognosisFigures returns none for a model without a baseline hazard, or a sample without an event.
func (g regression) prognosisFigures(s sample) []figure {
	curve, err := (*baseline.Hazards)(g.path.Baseline).Curve(g.Model.Solution().Lambda)
	if err != nil {
		return nil
	}
	strata, err := curve.Locate(s.Strata, s.rows)
	if err != nil || !slices.Contains(s.Events, true) {
		return nil
	}
	origin := curve.Link()
	if s.OutOfFold { // such links are already measured from the mean, but for the offset
		origin -= curve.Mean
	}
	p := prognosis{sample: s, durations: slices.Clone(s.Observed)}
	for i, start := range s.Start {
		p.durations[i] -= start
	}
	p.survives = func(i int, horizon float64) float64 {
		if len(s.Start) == 0 {
			return curve.Survival(strata[i], s.Link[i]-origin, math.Inf(-1), horizon)
		}
		return curve.Survival(strata[i], s.Link[i]-origin, s.Start[i], s.Start[i]+horizon)
	}
	figures := []figure{p.brierFigure(), p.calibrationFigure()}
	for k := 0; s.OutOfFold && k < len(figures); k++ {
		figures[k].Caption += " The baseline hazard is that of all rows."
	}
	return figures
}

// brier returns the mean squared error of the probabilities at a horizon, and that of the
// Kaplan-Meier estimate for all. Each row whose outcome is known weighs the inverse of its
// chance of being so (Graf et al. 1999). Events come before the censoring at their time.
func (p prognosis) brier(table []moment, horizon float64) (model, null float64) {
	uncensored, before, survival := 1.0, map[float64]float64{}, 1.0
	for _, m := range table {
		if m.time > horizon {
			break
		}
		if before[m.time], survival = uncensored, m.survival; m.lost > 0 {
			uncensored *= 1 - m.lost/(m.atRisk-m.events)
		}
	}
	for i, duration := range p.durations {
		if chance := p.survives(i, horizon); duration > horizon {
			model += p.weight(i) * (1 - chance) * (1 - chance) / uncensored
		} else if p.Events[i] {
			model += p.weight(i) * chance * chance / before[duration]
		}
	}
	return model / table[0].atRisk, survival * (1 - survival)
}

func (p prognosis) brierFigure() figure {
	// The curves stop where so few rows are left that each weighs too much.
	const horizons, leastShare = 60, 0.1
	table := p.lifeTable(vector.Indices(p.rows), nil, p.durations)
	var last float64
	for _, m := range table {
		if m.atRisk >= leastShare*table[0].atRisk {
			last = m.time
		}
	}
	var curves [2][]chart.Point
	var means [2]float64
	for k := range horizons {
		horizon := last * (float64(k) + 0.5) / horizons
		model, null := p.brier(table, horizon)
		for which, score := range []float64{model, null} {
			curves[which], means[which] = append(curves[which], chart.Point{X: horizon, Y: score}), means[which]+score/horizons
		}
	}
	c := &chart.Chart{X: chart.Axis{Title: "Time" + p.since(), Include: []float64{0}}, Y: chart.Axis{Title: "Brier score", Include: []float64{0}}, Series: []chart.Series{
		{Lines: curves[:1], Pen: chart.NthPen(0), Legend: fmt.Sprintf("model (mean %.3f)", means[0])},
		{Lines: curves[1:], Pen: chart.Pen{Color: chart.Grey, Width: 1.6, Dash: chart.Dashed}, Legend: fmt.Sprintf("one curve for all (mean %.3f)", means[1])},
	}}
	return figure{Name: "brier", chart: c, Caption: "The squared error of the predicted survival at each time, weighted for censoring. Lower is better."}
}

func (p prognosis) since() string {
	if len(p.Start) > 0 {
		return " since the row's start"
	}
	return ""
}

// calibrationFigure is for the median time to an event.
func (p prognosis) calibrationFigure() figure {
	var times []float64
	for i, event := range p.Events {
		if event {
			times = append(times, p.durations[i])
		}
	}
	slices.Sort(times)
	horizon, chances := times[len(times)/2], make([]float64, p.rows)
	for i := range chances {
		chances[i] = p.survives(i, horizon)
	}
	marks := chart.Series{Pen: chart.Pen{Color: chart.Blue, Width: 1, Radius: 3}}
	for _, rows := range quantileGroups(chances, min(10, max(2, len(times)/20))) {
		var total, predicted float64
		for _, i := range rows {
			total, predicted = total+p.weight(i), predicted+p.weight(i)*chances[i]
		}
		if observed, count, known := p.observedSurvival(rows, horizon); known {
			low, high := wilson(observed, count)
			at := chart.Point{X: predicted / total, Y: observed}
			marks.Dots, marks.Lines = append(marks.Dots, at), append(marks.Lines, segment(at.X, low, at.X, high))
		}
	}
	c := unitSquare("Predicted survival to time "+describe.Number(horizon), "Observed survival")
	c.Series = append(c.Series, marks)
	return figure{Name: "calibration", chart: c, Caption: fmt.Sprintf("The Kaplan–Meier estimate of survival to time %s%s against its prediction, in %s of rows, with 95%% intervals.",
		describe.Number(horizon), p.since(), describe.Count(len(marks.Dots), "group"))}
}

// observedSurvival returns the Kaplan-Meier estimate at a horizon, and the number of uncensored
// rows that would have its variance by Greenwood's formula. It is not known if follow-up ends sooner.
func (p prognosis) observedSurvival(rows []int, horizon float64) (survival, count float64, known bool) {
	var squares, greenwood float64
	for _, i := range rows {
		squares += p.weight(i) * p.weight(i)
	}
	table := p.lifeTable(rows, nil, p.durations)
	survival, count = 1, table[0].atRisk
	for _, m := range table {
		if m.time <= horizon {
			survival, greenwood = m.survival, greenwood+m.events/m.atRisk/(m.atRisk-m.events)
		}
		known = m.time >= horizon || survival == 0
	}
	if survival > 0 && survival < 1 {
		count = (1 - survival) / (survival * greenwood)
	}
	return survival, count * table[0].atRisk / squares, known
}
