package engine

import (
	"testing"

	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

// workMargin covers the differences between instruction sets, whose rounding moves a step here and there.
const workMargin, workSlack = 1.15, 5

// A change that makes the engine slower shows here as a larger count. One that
// makes it faster should lower the counts, which go test -v prints.
func TestWorkStaysWithinItsRecord(t *testing.T) {
	for name, c := range map[string]struct {
		recipe
		ratio  float64
		last   subproblem.Method
		record effort.Work
	}{
		"wide lasso": {recipe{rows: 200, cols: 3000, neighbours: 0.6}, 0.02, subproblem.GramActiveSet,
			effort.Work{effort.ActiveSetSteps: 143, effort.OuterSteps: 50, effort.Hessians: 1, effort.GramRows: 217, effort.FactorRows: 237, effort.FullScans: 13, effort.ScannedColumns: 5499}},
		"tall logistic": {recipe{rows: 5000, cols: 60, neighbours: 0.6, logistic: true}, 0.002, subproblem.GramActiveSet,
			effort.Work{effort.ActiveSetSteps: 193, effort.OuterSteps: 156, effort.Hessians: 17, effort.GramRows: 420, effort.FactorRows: 413, effort.FullScans: 27, effort.ScannedColumns: 38}},
		"sparse logistic": {recipe{rows: 2000, cols: 3000, density: 0.01, logistic: true}, 0.03, subproblem.ProjectedCG,
			effort.Work{effort.ActiveSetSteps: 154, effort.ConjugateSteps: 1337, effort.OuterSteps: 191, effort.Hessians: 120, effort.GramRows: 1783, effort.FactorRows: 1687, effort.FullScans: 35, effort.ScannedColumns: 1976}},
		"elastic net with a factor": {recipe{rows: 200, cols: 2000, common: 0.7, ridge: 0.9}, 0.01, subproblem.ProjectedCG,
			effort.Work{effort.ActiveSetSteps: 76, effort.ConjugateSteps: 621, effort.OuterSteps: 79, effort.Hessians: 1, effort.GramRows: 323, effort.FactorRows: 2046, effort.FullScans: 18, effort.ScannedColumns: 3992}},
		"groups with a factor": {recipe{rows: 200, cols: 2000, common: 0.7, group: 10}, 0.02, subproblem.ProjectedCG,
			effort.Work{effort.ActiveSetSteps: 49, effort.ConjugateSteps: 1063, effort.OuterSteps: 77, effort.Hessians: 1, effort.FullScans: 42, effort.ScannedColumns: 810}},
		"responses": {recipe{rows: 150, cols: 1000, neighbours: 0.6, outputs: 5, shared: true}, 0.05, subproblem.ProjectedCG,
			effort.Work{effort.Sweeps: 81, effort.ActiveSetSteps: 82, effort.ConjugateSteps: 1054, effort.OuterSteps: 73, effort.Hessians: 1, effort.GramRows: 145, effort.FactorRows: 715, effort.FullScans: 29, effort.ScannedColumns: 3415}},
		"tall classes": {recipe{rows: 2000, cols: 60, neighbours: 0.9, outputs: 6, logistic: true}, 0.002, subproblem.GramActiveSet,
			effort.Work{effort.ActiveSetSteps: 425, effort.ConjugateSteps: 365, effort.OuterSteps: 293, effort.Hessians: 27, effort.GramRows: 1444, effort.FactorRows: 1241, effort.FullScans: 33, effort.ScannedColumns: 431}},
		"classes": {recipe{rows: 600, cols: 200, neighbours: 0.6, outputs: 4, logistic: true}, 0.02, subproblem.ProjectedCG,
			effort.Work{effort.ActiveSetSteps: 215, effort.ConjugateSteps: 1016, effort.OuterSteps: 203, effort.Hessians: 73, effort.GramRows: 526, effort.FactorRows: 511, effort.FullScans: 33, effort.ScannedColumns: 696}},
	} {
		t.Run(name, func(t *testing.T) {
			var total effort.Work
			var last subproblem.Method
			c.build(t, nil).follow(t, Settings{Tolerance: 1e-7}, 50, c.ratio, func(_ float64, result Result) {
				total.Add(result.Work)
				last = result.Method
			})
			t.Logf("%s: %#v", last, total)
			if last != c.last {
				t.Errorf("the path ends by %s, want %s", last, c.last)
			}
			for kind, count := range total {
				if float64(count) > workMargin*float64(c.record[kind])+workSlack {
					t.Errorf("%d %s, and the record is %d", count, effort.Kind(kind), c.record[kind])
				}
			}
		})
	}
}
