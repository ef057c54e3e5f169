package conformance

import (
	"fmt"
	"math"
	"testing"

	"github.com/riata-solver/riata"
)

// These problems are large enough for screening, long working sets and the
// division of work among threads, all of which small ones can bypass.
func TestLargePathsAreOptimalAtEveryThreadCount(t *testing.T) {
	var (
		long       = shape{9000, 24, 0.5}
		broad      = shape{70, 4500, 0.5}
		correlated = shape{200, 400, 0.95}
	)
	for i, c := range []struct {
		family family
		setup
		thin, weighted bool
	}{
		{family: gaussian, setup: setup{lasso, long, byColumn}},
		{family: gaussian, setup: setup{lasso, broad, byColumn}},
		{family: gaussian, setup: setup{lasso, broad, byRow}, weighted: true},
		{family: gaussian, setup: setup{lasso, broad, sparse}, thin: true},
		{family: gaussian, setup: setup{lasso, correlated, byRow}},
		{family: gaussian, setup: setup{enet, long, sparse}, thin: true, weighted: true},
		{family: gaussian, setup: setup{enet, correlated, sparse}, thin: true, weighted: true},
		{family: gaussian, setup: setup{group, broad, byColumn}},
		{family: binomial, setup: setup{lasso, long, byColumn}},
		{family: gaussian, setup: setup{sparseGroup, correlated, byColumn}, weighted: true},
		{family: gaussian, setup: setup{plainMCP, broad, byColumn}},
		{family: responses, setup: setup{lasso, broad, byRow}},
		{family: binomial, setup: setup{enet, long, byRow}, weighted: true},
		{family: binomial, setup: setup{lasso, broad, byColumn}},
		{family: binomial, setup: setup{lasso, broad, sparse}, thin: true, weighted: true},
		{family: binomial, setup: setup{group, correlated, byRow}},
		{family: gammaFamily, setup: setup{lasso, broad, byColumn}},
		{family: poisson, setup: setup{lasso, long, sparse}, thin: true},
		{family: poisson, setup: setup{enet, broad, byColumn}, weighted: true},
		{family: multinomial, setup: setup{lasso, broad, byColumn}},
		{family: efron, setup: setup{lasso, broad, byRow}, weighted: true},
	} {
		if !sampled(i) {
			continue
		}
		t.Run(fmt.Sprintf("%s/%s/%dx%d/%s", c.family.name, c.penalty.name, c.shape.rows, c.shape.columns, c.storage), func(t *testing.T) {
			t.Parallel()
			p := generate(c.family, c.penalty, c.shape, uint64(i))
			p.storage, p.LambdaCount, p.LambdaMinRatio, p.Tolerance, p.Threads = c.storage, 20, 0.03, 0, 1
			if c.thin {
				p.thinOut(30)
			}
			if c.weighted {
				p.Weights = tabulate(p.rows(), func(i int) float64 { return float64((i+1)%7) / 3 })
				p.Offset = tabulate(p.rows(), func(i int) float64 { return math.Sin(float64(i)) / 2 })
			}
			want, data := p.solve(t), p.data(t)
			for _, p.Threads = range []int{2, 7} {
				got, err := riata.FitPath(t.Context(), data, p.Options)
				must(t, err)
				identical(t, got, want)
			}
		})
	}
}
