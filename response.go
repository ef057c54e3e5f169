package riata

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
)

// maxClasses stops a continuous response from being taken for classes.
const maxClasses = 1000

// largestValue keeps the squares of responses, offsets and weights finite.
const largestValue = 1e140

// check validates everything but the cells of X, and returns the number of outputs.
func (d *Data) check(f Family) (outputs int, err error) {
	if err := checkChoice("Family", f, Gaussian, Binomial, Poisson, Multinomial, Cox); err != nil {
		return 0, err
	}
	if d.X == nil {
		return 0, badData("X", -1, "there is no design matrix")
	}
	rows, cols := d.X.Dims()
	switch {
	case rows == 0 || cols == 0:
		return 0, badData("X", -1, "there are %d rows and %d columns; at least one of each is needed", rows, cols)
	case d.Responses != nil && (d.Y != nil || len(d.Responses) == 0):
		return 0, badData("Responses", -1, "give either Y or at least one of Responses")
	case d.Responses != nil && f != Gaussian:
		return 0, badData("Responses", -1, "only the gaussian family takes several responses")
	case f == Cox && len(d.Events) != rows:
		return 0, badData("Events", -1, "there are %d values for %d rows", len(d.Events), rows)
	case f != Cox && d.Events != nil:
		return 0, badData("Events", -1, "only the cox family has events")
	case f == Multinomial && d.Offset != nil:
		return 0, badData("Offset", -1, "one offset for all classes has no effect on the multinomial family")
	}
	if err := cmp.Or(d.checkResponses(f, rows), d.checkWeights(rows)); err != nil {
		return 0, err
	}
	if d.Offset != nil {
		err = checkValues("Offset", -1, d.Offset, rows)
	}
	if f == Multinomial {
		return int(slices.Max(d.Y)) + 1, err
	}
	return len(d.responses()), err
}

func checkValues(field string, column int, values []float64, rows int) error {
	if len(values) != rows {
		return dataErrorAt(field, -1, column, "there are %d values for %d rows", len(values), rows)
	}
	for i, v := range values {
		if !finite(v) {
			return dataErrorAt(field, i, column, "%v is not a finite number", v)
		}
		if math.Abs(v) > largestValue {
			return dataErrorAt(field, i, column, "%v is beyond %g; rescale the values", v, largestValue)
		}
	}
	return nil
}

func (d *Data) checkResponses(f Family, rows int) error {
	for k, y := range d.responses() {
		field := "Responses"
		if d.Responses == nil {
			field, k = "Y", -1
		}
		if err := checkValues(field, k, y, rows); err != nil {
			return err
		}
		if lo, hi := kernel.Range(y); hi > lo && hi-lo < 1/largestValue {
			return dataErrorAt(field, -1, k, "the values vary by less than %g; rescale them", 1/largestValue)
		}
	}
	for i, y := range d.Y {
		switch {
		case f == Binomial && y != 0 && y != 1:
			return badData("Y", i, "the binomial family needs 0 or 1, not %v", y)
		case f == Poisson && y < 0:
			return badData("Y", i, "the poisson family needs counts of at least 0, not %v", y)
		case f == Multinomial && (y < 0 || y >= maxClasses || y != math.Floor(y)):
			return badData("Y", i, "the multinomial family needs class numbers from 0 to %d, not %v", maxClasses-1, y)
		case f == Cox && y < 0:
			return badData("Y", i, "the cox family needs times of at least 0, not %v", y)
		}
	}
	return nil
}

func (d *Data) checkWeights(rows int) error {
	if d.Weights == nil {
		return nil
	}
	if err := checkValues("Weights", -1, d.Weights, rows); err != nil {
		return err
	}
	if i := slices.IndexFunc(d.Weights, func(w float64) bool { return w < 0 }); i >= 0 {
		return badData("Weights", i, "the weight %v is negative", d.Weights[i])
	}
	if slices.Max(d.Weights) < 1/largestValue {
		return badData("Weights", -1, "every weight is 0, or next to it")
	}
	return nil
}

// checkInformative refuses a response whose intercept would be infinite, or
// whose likelihood is flat.
func (d *Data) checkInformative(f Family, outputs int) error {
	counts := make([]int, max(2, outputs))
	for i, y := range d.Y {
		switch {
		case d.weight(i) == 0:
		case f == Binomial || f == Multinomial:
			counts[int(y)]++
		case f == Poisson && y > 0, f == Cox && d.Events[i]:
			return nil
		}
	}
	switch {
	case f == Poisson:
		return badData("Y", -1, "every count is 0, so the log of the rate is minus infinity")
	case f == Cox:
		return badData("Events", -1, "every time is censored, so there is nothing to fit")
	case f != Gaussian && slices.Contains(counts, 0):
		return &ClassError{Counts: counts, Reason: "a fit needs at least two classes, and a row of each"}
	}
	return nil
}

// maxRepeats is the largest total weight that Efron's rule takes as repeated
// rows, each of which costs it a term.
const maxRepeats = 1 << 22

// likelihood returns the loss of a family other than Gaussian.
func (d *Data) likelihood(f Family, outputs int, ties Ties, team *parallel.Team) family.Loss {
	sample := family.Sample{Weights: d.shares(), Offset: d.Offset, Team: team}
	switch f {
	case Binomial:
		return family.NewBinomial(d.Y, sample)
	case Poisson:
		return family.NewPoisson(d.Y, sample)
	case Multinomial:
		return family.NewMultinomial(d.Y, outputs, sample)
	}
	repeats := d.Weights
	if t := d.tally(); t.fractional || t.weight > maxRepeats {
		repeats = nil
	}
	return family.NewCox(d.Y, d.Events, ties == Efron, repeats, sample)
}
