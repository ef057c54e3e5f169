package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Standardization says how a View transforms the columns.
type Standardization struct {
	// Weights sum to 1; nil stands for equal ones.
	Weights []float64
	Center  bool
	Scale   bool
}

// A View presents column j as z_j = (x_j - Mean[j]) Scale[j], without changing
// or copying the matrix. It is for one goroutine, and runs its loops on Team.
//
// Its operations take stacked vectors: one run of Rows values for each output
// of the model.
type View struct {
	Rows, Cols int
	Team       *parallel.Team
	Weights    []float64
	// Mean is 0 without centring. Deviation is the weighted root mean square
	// about Mean. Scale is 0 for a column that no fit uses: one with no deviation, or excluded.
	Mean, Deviation, Scale []float64

	source  *Source
	algebra algebra
	scaled  bool
	centred map[int]entries // explicitly centred copies
	sketch  *sketchScanner  // nil if the source has no sketch
	// Made on first use.
	ones, inverseWeights []float64

	// Scratch.
	tiling      tiling      // of Pass
	block       block       // of products with several outputs
	runSums     []float64   // of Dots
	used        []int       // of Combine
	partialSums [][]float64 // of Combine
	scanned     []Column    // of an exact scan
	products    []float64   // of an exact scan
	narrowed    []float32   // of a scan of genotypes
}

// NewView measures the columns in one pass. The matrix must have a row of
// positive weight.
func NewView(team *parallel.Team, source *Source, how Standardization) (*View, error) {
	p := source.cols
	v := &View{Rows: source.rows, Cols: p, Team: team, Weights: how.Weights, source: source, scaled: how.Scale,
		algebra: source.algebra, centred: map[int]entries{},
		Mean: make([]float64, p), Deviation: make([]float64, p), Scale: make([]float64, p)}
	v.algebra.measure(v, how.Center)
	if source.sketch != nil {
		v.sketch = &sketchScanner{sketch: source.sketch, view: v}
	}
	for j, deviation := range v.Deviation {
		if !usable(deviation) {
			if err := source.diagnose(j, v.Weights, v.Mean[j], deviation); err != nil {
				return nil, err
			}
			v.Deviation[j] = 0
		}
		v.setScale(j)
	}
	return v, nil
}

// NewOutline returns the view of rows that are not at hand, given their columns' means and
// deviations. It describes the columns, but they have no entries.
func NewOutline(mean, deviation []float64, scale bool) *View {
	p := len(mean)
	source := NewSource((&compressed{rows: 1, cols: p, start: make([]int, p+1)}).matrix())
	v := &View{Rows: 1, Cols: p, source: source, algebra: source.algebra, scaled: scale, centred: map[int]entries{},
		Mean: mean, Deviation: deviation, Scale: make([]float64, p)}
	for j := range deviation {
		v.setScale(j)
	}
	return v
}

func (v *View) setScale(j int) {
	if v.Deviation[j] == 0 {
		return
	}
	if v.Scale[j] = 1; v.scaled {
		v.Scale[j] = 1 / v.Deviation[j]
	}
}

// Norm returns the weighted root mean square of z_j.
func (v *View) Norm(j int) float64 {
	if j == v.Cols || v.scaled && v.Scale[j] > 0 {
		return 1
	}
	return v.Deviation[j] * v.Scale[j]
}

// Exclude makes the listed z_j 0, for solvers that are yet to be built.
func (v *View) Exclude(list []int) {
	for _, j := range list {
		v.Scale[j] = 0
	}
}

// Rescale multiplies each z_j by a factor, for solvers that are yet to be built.
func (v *View) Rescale(factors []float64) {
	kernel.Mul(v.Scale, v.Scale, factors)
	v.scaled = false
}

// NormOf is Norm for a column of the view.
func (v *View) NormOf(c *Column) float64 { return v.Norm(c.number) }

// Size returns the weighted root mean square of a stacked vector before it was
// weighted. Its product with z_j is at most Norm(j) times that.
func (v *View) Size(stacked []float64) float64 {
	if v.Weights == nil {
		return math.Sqrt(kernel.Dot(stacked, stacked) * float64(v.Rows))
	}
	if v.inverseWeights == nil {
		v.inverseWeights = make([]float64, v.Rows)
		for i, w := range v.Weights {
			if w > 0 {
				v.inverseWeights[i] = min(1/w, math.MaxFloat64)
			}
		}
	}
	var total float64
	for run := range slices.Chunk(stacked, v.Rows) {
		_, squares := kernel.ShiftedSums(run, v.inverseWeights, 0)
		total += squares
	}
	return math.Sqrt(total)
}

// Weigh multiplies a run by the weights.
func (v *View) Weigh(run []float64) {
	if v.Weights == nil {
		kernel.Affine(run, run, 0, 1/float64(v.Rows))
	} else {
		kernel.Mul(run, run, v.Weights)
	}
}

// UnitNorms reports whether every usable column has Norm 1.
func (v *View) UnitNorms() bool { return v.scaled }

// Sparse reports whether columns store only some of their rows.
func (v *View) Sparse() bool { return v.source.sparse }

// Coded reports whether most columns have two bits for each row, and are multiplied as they are.
func (v *View) Coded() bool { return v.source.genotypes != nil }

// Stored returns the number of cells that the matrix holds.
func (v *View) Stored() int { return v.source.Stored() }
