package conformance

import (
	"context"
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/riata-solver/riata"
)

// A route is where the rows are during a fit.
type route string

const (
	inMemory route = ""
	mapped   route = "mapped"
	streamed route = "streamed"
)

var streamAll = flag.Bool("streamed", false, "fit by passes wherever that is offered")

// streams reports whether the problem is to go through a spool, and can.
func (p problem) streams(selection riata.Selection) bool {
	selection.FoldOf = nil
	return (p.route == streamed || *streamAll) && p.rows() > 0 && new(riata.Spool).Check(p.Options, selection) == nil
}

// trySpool adds the rows in uneven batches, of which the second is dense if the others are sparse.
func (p problem) trySpool(t tester, selection *riata.Selection) (model *riata.Model, err error) {
	t.Helper()
	var spool riata.Spool
	defer spool.Close()
	ctx, ends := context.Background(), []int{0, p.rows() / 3, p.rows()/3 + p.rows()/10, p.rows()}
	for k := range len(ends) - 1 {
		rows := upTo(p.rows())[ends[k]:ends[k+1]]
		if len(rows) == 0 {
			continue
		}
		batch := p.withRows(rows)
		if batch.Trials = pick(p.Trials, rows); k == 1 {
			batch.storage = byRow
		}
		var labels []int
		if selection != nil {
			labels = pick(selection.FoldOf, rows)
		}
		if err := spool.Add(ctx, batch.data(t), labels); err != nil {
			return &riata.Model{}, err
		}
	}
	if selection != nil {
		how := *selection
		if how.FoldOf != nil && how.Rule == "" {
			how.Rule = riata.MinError
		}
		how.FoldOf = nil
		return spool.Fit(ctx, p.Options, how)
	}
	path, err := spool.FitPath(ctx, p.Options)
	return &riata.Model{Path: path}, err
}

// The reference shares no code with any route, and checks the objective that each gap is a share of.
func TestRandomCertificatesHoldOnEveryRoute(t *testing.T) {
	forRandomProblems(t, problem.isConvex, func(t *rapid.T, p problem) {
		best := p.solve(t)
		p = p.at(lambdasOf(best)...)
		p.route = rapid.SampledFrom([]route{streamed, streamed, mapped, inMemory}).Draw(t, "route")
		checkGaps(t, p, p.solve(t), best.Solutions)
		p.Tolerance = rapid.SampledFrom([]float64{0.3, 1e-2, 1e-4, 1e-7}).Draw(t, "tolerance")
		p.MaxIterations = rapid.SampledFrom([]int{0, 0, 1, 4}).Draw(t, "iterations")
		checkGaps(t, p, p.path(t), best.Solutions)
	})
}

func TestAStreamGivesTheGridTheFoldsAndTheChoiceOfMemory(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.model(t, riata.Selection{Folds: 3})
		p.route = streamed
		if p.Family == riata.Huber && !selects(p) { // its grid is from the curvature of a stiffened loss
			p = p.at(lambdasOf(want.Path)...)
			p.route = inMemory
			want, p.route = p.model(t, riata.Selection{Folds: 3}), streamed
		}
		got := p.model(t, riata.Selection{Folds: 3})
		sameCrossValidation(t, got, want)
		if !slices.Equal(got.Path.Notes, want.Path.Notes) {
			t.Errorf("the notes are %q, and in memory %q", got.Path.Notes, want.Path.Notes)
		}
	}, func(p problem) bool { p.route = streamed; return p.streams(riata.Selection{}) })
}

// With so many columns, the working set is a small part of them.
func TestAStreamScreensWideData(t *testing.T) {
	t.Parallel()
	for k, f := range []family{gaussian, responses, binomial, poisson, multinomial, huber} {
		for _, pen := range []penalty{lasso, enet, group, sparseGroup} {
			if !offered(f, pen) || !sampled(k) || f.name == multinomial.name && pen.kind != lasso.kind {
				continue
			}
			t.Run(f.name+"/"+pen.name, func(t *testing.T) {
				p := generate(f, pen, shape{150, 450, 0.2}, uint64(k))
				p.thinOut(4)
				p.storage, p.route, p.LambdaCount, p.LambdaMinRatio, p.Tolerance = sparse, streamed, 12, 0.2, 1e-8
				path := p.solve(t)
				p.at(path.Solutions[11].Lambda).solve(t)
			})
		}
	}
}
