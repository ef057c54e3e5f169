package graph

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/network"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A job is one call of Fit, with its input checked and its defaults filled in.
type job struct {
	Options
	data       Data
	x          *matrix.Matrix
	source     *matrix.Source
	rows       *family.Response // for its weights
	sampleSize float64
	settings   network.Settings
	folds      folds.Division

	notes []message.Text
	// short is set once a fit has missed the tolerance, and late once one was left out for lack of time.
	short, late atomic.Bool
	meter       selection.Meter
}

func newJob(data Data, options Options) (*job, error) {
	j := &job{Options: options, data: data, x: (*matrix.Matrix)(data.X), meter: selection.Meter{Report: options.Progress}}
	for _, check := range []func() error{j.checkGrid, j.checkRule, j.checkSolver, j.checkData, j.checkFactors, j.divide} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return j, nil
}

func (j *job) note(format string, args ...any) {
	j.notes = append(j.notes, message.New(format, args...))
}

func (j *job) checkGrid() error {
	const defaultCount, maxCount = 30, 10_000
	const replaced = "it shapes the automatic grid, which %s replaces"
	for _, lambda := range j.Lambdas {
		if err := option.Size(setting.Lambdas, lambda); err != nil {
			return err
		}
	}
	j.Lambdas = slices.SortedFunc(slices.Values(j.Lambdas), func(a, b float64) int { return cmp.Compare(b, a) })
	switch {
	case j.LambdaCount < 0 || j.LambdaCount > maxCount:
		return message.BadOption(setting.LambdaCount, "%d is not from 1 to %d", j.LambdaCount, maxCount)
	case !(j.LambdaMinRatio >= 0 && j.LambdaMinRatio < 1):
		return message.BadOption(setting.LambdaMinRatio, "%v is not between 0 and 1", j.LambdaMinRatio)
	case j.Lambdas != nil && j.LambdaCount != 0:
		return message.BadOption(setting.LambdaCount, replaced, setting.Lambdas)
	case j.Lambdas != nil && j.LambdaMinRatio != 0:
		return message.BadOption(setting.LambdaMinRatio, replaced, setting.Lambdas)
	}
	j.LambdaCount = cmp.Or(len(j.Lambdas), j.LambdaCount, defaultCount)
	return nil
}

// checkRule leaves the Rule empty if there is to be no choice.
func (j *job) checkRule() error {
	const defaultGamma = 0.5
	hasFolds, unsized := j.Folds != 0 || j.FoldOf != nil, j.data.Covariance && j.data.SampleSize == 0
	switch {
	case j.Rule != "":
	case hasFolds:
		j.Rule = MinError
	case j.Gamma != 0 || j.LambdaCount > 1 && !unsized:
		j.Rule = EBIC
	case j.LambdaCount > 1:
		j.note("no network is chosen without %s, so the last stands for the path", setting.SampleSize)
		fallthrough
	default:
		return nil
	}
	if err := cmp.Or(option.OneOf(setting.Rule, j.Rule, EBIC, BIC, MinError, OneStandardError), option.Size(setting.Gamma, j.Gamma)); err != nil {
		return err
	}
	switch {
	case j.Gamma != 0 && j.Rule != EBIC:
		return message.BadOption(setting.Gamma, "it is for %s", setting.Rule.To(EBIC))
	case j.Gamma > 1e6:
		return message.BadOption(setting.Gamma, "%v is too large; it is usually at most 1", j.Gamma)
	case hasFolds && !j.Rule.validates():
		return message.BadOption(setting.Rule, "%s uses no folds", j.Rule)
	case j.Folds != 0 && j.FoldOf != nil:
		return message.BadOption(setting.Folds, "give either %s or %s", setting.Folds, setting.FoldOf)
	case j.Folds < 0 || j.Folds == 1:
		return message.BadOption(setting.Folds, "%d is fewer than 2", j.Folds)
	case j.data.Covariance && j.Rule.validates():
		return message.BadOption(setting.Rule, "cross-validation needs the rows, and not their covariance matrix")
	case unsized:
		return message.BadOption(setting.Rule, "%s needs %s, the number of rows behind the covariance matrix", j.Rule, setting.SampleSize)
	case j.Rule == EBIC:
		j.Gamma = cmp.Or(j.Gamma, defaultGamma)
	}
	return nil
}

func (j *job) checkSolver() error {
	j.settings = network.Settings{Standardize: !j.NoStandardize, Tolerance: cmp.Or(j.Tolerance, 1e-7), MaxSweeps: cmp.Or(j.MaxIterations, 10_000)}
	if j.TimeLimit > 0 {
		j.settings.Deadline = time.Now().Add(j.TimeLimit)
	}
	return cmp.Or(option.Gap(j.Tolerance), option.NotNegative(setting.MaxIterations, j.MaxIterations),
		option.NotNegative(setting.TimeLimit, j.TimeLimit), option.NotNegative(setting.Threads, j.Threads))
}

func (j *job) checkData() (err error) {
	switch d := j.data; {
	case d.SampleSize < 0 || d.SampleSize == 1:
		return message.BadOption(setting.SampleSize, "%d is fewer than 2", d.SampleSize)
	case d.SampleSize != 0 && !d.Covariance:
		return message.BadOption(setting.SampleSize, "it is for %s; rows are counted", setting.Covariance)
	case d.Covariance && d.Weights != nil:
		return message.BadOption(setting.Weights, "a covariance matrix has no rows to weigh")
	}
	if j.rows, err = weigh(j.x, j.data.Weights); err != nil {
		return err
	}
	count := j.rows.Count()
	if j.sampleSize = count.Observations(); j.data.Covariance {
		j.sampleSize = float64(j.data.SampleSize)
	} else if count.Rows < 2 {
		return message.BadData(setting.X, -1, -1, "a network needs at least 2 rows, and there is 1")
	}
	return nil
}

// weigh checks that a matrix has cells, and the weights of its rows.
func weigh(x *matrix.Matrix, weights []float64) (*family.Response, error) {
	if x == nil {
		return nil, message.BadData(setting.X, -1, -1, "there is no matrix")
	}
	rows, columns := x.Dims()
	if rows == 0 || columns == 0 {
		return nil, message.BadData(setting.X, -1, -1, "there are %d rows and %d columns", rows, columns)
	}
	r := &family.Response{Y: make([]float64, rows), Weights: weights}
	_, err := r.Check(family.Find(""), rows)
	return r, err
}

// checkFactors lists the factors by variable. An edge may be given again, with the same factor.
func (j *job) checkFactors() error {
	if len(j.PenaltyFactors) == 0 {
		return nil
	}
	_, size := j.x.Dims()
	lists := make([][]network.Factor, size)
	for _, f := range j.PenaltyFactors {
		switch from, to := message.Column(f.From), message.Column(f.To); {
		case min(f.From, f.To) < 0 || max(f.From, f.To) >= size:
			return message.BadOption(setting.PenaltyFactors, "the edge from %d to %d is not among %d columns", f.From, f.To, size)
		case f.From == f.To:
			return message.BadOption(setting.PenaltyFactors, "%s is paired with itself, and the diagonal has no penalty", from)
		case !(f.Factor >= 0):
			return message.BadOption(setting.PenaltyFactors, "that of %s and %s is %v, and must be at least 0", from, to, f.Factor)
		}
		lists[f.From] = append(lists[f.From], network.Factor{Other: f.To, Value: f.Factor})
		lists[f.To] = append(lists[f.To], network.Factor{Other: f.From, Value: f.Factor})
	}
	for i, list := range lists {
		slices.SortFunc(list, func(a, b network.Factor) int { return cmp.Compare(a.Other, b.Other) })
		lists[i] = slices.Compact(list)
		for k, f := range lists[i][min(1, len(list)):] {
			if before := list[k]; before.Other == f.Other {
				return message.BadOption(setting.PenaltyFactors, "that of %s and %s is given as both %v and %v", message.Column(i), message.Column(f.Other), before.Value, f.Value)
			}
		}
	}
	j.settings.Factors = lists
	return nil
}

func (j *job) divide() (err error) {
	switch {
	case !j.Rule.validates():
	case j.FoldOf != nil:
		if j.folds, err = folds.Labelled(j.rows, j.FoldOf); err == nil && len(j.folds.Labels) < 2 {
			return message.BadOption(setting.FoldOf, "there is only one fold")
		}
	default:
		var count int
		if count, j.notes, err = folds.Count(j.Folds, len(j.rows.Weighted())); err == nil {
			j.folds = folds.Random(j.rows, nil, count, j.Seed)
		}
	}
	return err
}
