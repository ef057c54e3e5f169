package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// batchSize is the most columns that go to a dense kernel at once. It spreads
// the cost of a call thin, and a batch still fits on the stack.
const batchSize = 64

// A form is how a dense column reaches the kernels.
type form int

const (
	asDoubles form = iota
	asSingles
	deferredCentring
	deferredReading
)

func (c *Column) form() form {
	switch {
	case c.deferred == nil && c.singles == nil:
		return asDoubles
	case c.deferred == nil:
		return asSingles
	case c.empty():
		return deferredReading
	}
	return deferredCentring
}

// A batch walks through rows lo to hi of the dense columns of one output, a few
// of one form at a time. It keeps their order, so sums do not depend on the forms.
type batch struct {
	view    *View
	columns []Column
	output  int
	lo, hi  int
	weights []float64 // if set, columns of weight 0 are passed over

	count     int
	positions [batchSize]int // in columns
	form      form
	doubles   [batchSize][]float64
	singles   [batchSize][]float32
	resume    int // the position to go on from
	decoder   *decoder
}

// next takes the next columns, and reports whether there were any. Once it has
// reported false, the walk starts again.
func (b *batch) next() bool {
	limit := batchSize
	for b.count = 0; b.resume < len(b.columns) && b.count < limit; b.resume++ {
		c := &b.columns[b.resume]
		if c.Output != b.output || b.weights != nil && b.weights[b.resume] == 0 {
			continue
		}
		if b.count == 0 {
			b.form = c.form()
			if c.deferred != nil {
				limit = min(limit, b.view.source.panelWidth(b.view.Team.Size(), b.hi-b.lo))
			}
		} else if c.form() != b.form {
			break
		}
		b.positions[b.count] = b.resume
		switch b.form {
		case asDoubles:
			b.doubles[b.count] = c.values[b.lo:b.hi]
		case asSingles:
			b.singles[b.count] = c.singles[b.lo:b.hi]
		}
		b.count++
	}
	if b.count == 0 {
		b.finish()
	} else if b.form >= deferredCentring && !b.coded() {
		b.decode()
	}
	return b.count > 0
}

func (b *batch) decode() {
	if b.decoder == nil {
		b.decoder = b.view.source.borrowDecoder()
	}
	var deferred [batchSize]*Column
	for k, i := range b.positions[:b.count] {
		deferred[k] = &b.columns[i]
	}
	copy(b.doubles[:], b.decoder.decode(deferred[:b.count], b.lo, b.hi))
}

func (b *batch) finish() {
	if b.decoder != nil {
		b.view.source.decoders.Put(b.decoder)
	}
	b.resume, b.decoder = 0, nil
}

// dots sets out[k] to x_k'run.
func (b *batch) dots(run, out []float64) {
	switch {
	case b.form == asSingles:
		kernel.Dots32(b.singles[:b.count], 0, run, out)
	case b.coded():
		b.codedDots(run, out)
	default:
		kernel.Dots(b.doubles[:b.count], 0, run, out)
	}
}

// combine adds the sum of factors[k] x_k to run.
func (b *batch) combine(factors, run []float64) {
	switch {
	case b.form == asSingles:
		kernel.Combine32(b.singles[:b.count], 0, factors, run)
	case b.coded():
		b.codedCombine(factors, run)
	default:
		kernel.Combine(b.doubles[:b.count], 0, factors, run)
	}
}

// cross adds runs[j]'x_k to out[j][k]. The kernel prefetches its second side, so
// that is the one that comes from memory.
func (b *batch) cross(runs, out [][]float64) {
	switch {
	case b.form == asSingles:
		kernel.Cross(runs, b.singles[:b.count], 0, b.hi-b.lo, out, 0)
	case b.coded(): // a product with the codes takes about as long as one with their values would
		var dots [batchSize]float64
		for j, run := range runs {
			b.codedDots(run, dots[:])
			kernel.Axpy(1, dots[:b.count], out[j])
		}
	default:
		kernel.Cross(runs, b.doubles[:b.count], 0, b.hi-b.lo, out, 0)
	}
}
