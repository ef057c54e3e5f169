package infer

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/pipeline/request"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A planted problem has standard normal columns, of which the first few have an effect of 1.
type planted struct {
	rows, columns int
	cells, eta    []float64 // column by column, and without noise
	random        *rand.Rand
}

func plant(seed uint64, rows, columns, effects int) *planted {
	p := &planted{rows, columns, make([]float64, rows*columns), make([]float64, rows), rand.New(rand.NewPCG(seed, 19))}
	for at := range p.cells {
		if p.cells[at] = p.random.NormFloat64(); at < effects*rows {
			p.eta[at%rows] += p.cells[at]
		}
	}
	return p
}

func (p *planted) column(j int) []float64 { return p.cells[j*p.rows:][:p.rows] }

func (p *planted) matrix() *design.Matrix {
	return must(design.ColumnMajor(p.rows, p.columns, p.cells))
}

// data draws a response of the family.
func (p *planted) data(f riata.Family) riata.Data {
	d := riata.Data{X: p.matrix(), Y: make([]float64, p.rows)}
	for i, eta := range p.eta {
		switch f {
		case riata.Binomial:
			if p.random.Float64() < 1/(1+math.Exp(-1.5*eta)) {
				d.Y[i] = 1
			}
		case riata.Multinomial:
			d.Y[i] = min(2, max(0, math.Round(1+eta+p.random.NormFloat64()/2)))
		case riata.Cox:
			d.Y[i], d.Events = p.random.ExpFloat64()/math.Exp(eta), append(d.Events, i%5 > 0)
		case riata.Gamma:
			d.Y[i] = p.random.ExpFloat64() * math.Exp(eta)
		case riata.Poisson, riata.NegBin, riata.Tweedie:
			for wait := p.random.ExpFloat64(); wait < math.Exp(1+eta/2); wait += p.random.ExpFloat64() {
				d.Y[i]++
			}
		default:
			d.Y[i] = eta + p.random.NormFloat64()
		}
	}
	return d
}

// near checks a relative error, and fails on NaN.
func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*math.Abs(want[i])) {
			t.Errorf("%s[%d] is %v, want %v", what, i, got[i], want[i])
			return
		}
	}
}

// subset returns copies of the listed rows, without weights.
func (p *planted) subset(data riata.Data, rows []int) riata.Data {
	var cells []float64
	for j := range p.columns {
		cells = append(cells, vector.Pick(p.column(j), rows)...)
	}
	return riata.Data{X: must(design.ColumnMajor(len(rows), p.columns, cells)), Y: vector.Pick(data.Y, rows)}
}

// dealerOf returns the one that a run with the default model has.
func dealerOf(t *testing.T, data riata.Data) *dealer {
	s := &study{Request: must(request.Check(data, riata.Options{}, riata.Selection{}))}
	must(0, s.prepare(t.Context(), methods[0]))
	return s.newDealer()
}
