package matrix

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// codedAlgebra is denseAlgebra, but makes its passes on the codes of genotypes.
type codedAlgebra struct{ denseAlgebra }

// codedBatch variants go to a kernel at once, and make a task.
const codedBatch = 64

// measure sums about each variant's value on one row, which is exact for a constant one.
func (a codedAlgebra) measure(v *View, center bool) {
	s := v.source.genotypes
	anchor, total := anchorRow(v.Rows, v.Weights)
	for j, column := range s.dense {
		v.measureColumn(j, column, center, column[anchor], total)
	}
	weights := v.Weights
	if weights == nil {
		weights = a.ones(v).values
	}
	v.source.sweep(func(first, end int) {
		first = min(end, max(first, len(s.dense)))
		v.Team.Chunks(end-first, codedBatch, func(_, lo, hi int) {
			var codes [2 * codedBatch][]byte
			var tables [2 * codedBatch][4]float64
			var sums [2 * codedBatch]float64
			for k := range hi - lo {
				j := first + lo + k
				if center {
					v.Mean[j] = s.at(anchor, j)
				}
				t := table[float64](s.variant(j), v.Mean[j], 1)
				codes[2*k], codes[2*k+1] = s.variant(j).Codes, s.variant(j).Codes
				tables[2*k], tables[2*k+1] = t, [4]float64{t[0] * t[0], t[1] * t[1], t[2] * t[2], t[3] * t[3]}
			}
			kernel.CodedDots(codes[:2*(hi-lo)], tables[:], 0, weights, sums[:])
			for k := range hi - lo {
				j, drift := first+lo+k, 0.0
				if center {
					drift = sums[2*k] / total
				}
				v.Mean[j], v.Deviation[j] = v.Mean[j]+drift, math.Sqrt(max(0, sums[2*k+1]/total-drift*drift))
			}
		})
	})
}

func (a codedAlgebra) scan(v *View, run []float64, skip []bool, estimate, slack []float64) {
	scan := a.scanner(v, run, estimate, slack)
	v.source.sweep(func(lo, hi int) { scan(unskipped(lo, hi, skip)) })
}

func (a codedAlgebra) scanSome(v *View, run []float64, list []int, estimate, slack []float64) {
	a.scanner(v, run, estimate, slack)(list)
}

// scanner returns a scan of listed columns in float32. Its error is a share of the sum of the
// terms' magnitudes, which by Cauchy-Schwarz is at most the column's norm times the run's size.
func (a codedAlgebra) scanner(v *View, run, estimate, slack []float64) func(list []int) {
	s, unit, reach := v.source.genotypes, magnitude(run), kernel.CodedError32*v.Size(run)
	v.narrowed = vector.Sized(v.narrowed, len(run))
	kernel.Narrow(v.narrowed, run, 1/unit)
	return func(list []int) {
		isVariant := func(j int) bool { return j >= len(s.dense) }
		a.denseAlgebra.scanSome(v, run, slices.DeleteFunc(slices.Clone(list), isVariant), estimate, slack)
		list = slices.DeleteFunc(slices.Clone(list), func(j int) bool { return !isVariant(j) })
		v.Team.Chunks(len(list), codedBatch, func(_, lo, hi int) {
			var codes [codedBatch][]byte
			var tables [codedBatch][4]float32
			var products [codedBatch]float64
			for k, j := range list[lo:hi] {
				codes[k], tables[k] = s.variant(j).Codes, table[float32](s.variant(j), v.Mean[j], 1)
			}
			kernel.CodedDots(codes[:hi-lo], tables[:], 0, v.narrowed, products[:])
			for k, j := range list[lo:hi] {
				estimate[j], slack[j] = products[k]*unit*v.Scale[j], reach*v.Norm(j)
			}
		})
	}
}

// coded reports whether the batch is of variants, which are then left undecoded.
func (b *batch) coded() bool { return b.form == deferredReading && b.view.source.genotypes != nil }

// A codedForm is a batch's variants in the form that the kernels take.
type codedForm struct {
	codes  [batchSize][]byte
	tables [batchSize][4]float64
}

// fill takes the batch's variants, each times its factor unless those are nil.
func (f *codedForm) fill(b *batch, factors []float64) {
	for k, i := range b.positions[:b.count] {
		d, factor := b.columns[i].deferred, 1.0
		if factors != nil {
			factor = factors[k]
		}
		v := d.source.genotypes.variant(d.column)
		f.codes[k], f.tables[k] = v.Codes, table[float64](v, d.shift, factor)
	}
}

func (b *batch) codedDots(run, out []float64) {
	var f codedForm
	f.fill(b, nil)
	kernel.CodedDots(f.codes[:b.count], f.tables[:], b.lo, run, out)
}

func (b *batch) codedCombine(factors, run []float64) {
	var f codedForm
	f.fill(b, factors)
	kernel.CodedAdd(f.codes[:b.count], f.tables[:], b.lo, run)
}
