package matrix

import (
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
)

// Components follow the leading principal components of a changing list of
// columns, each over its norm. They are rough, and meant for preconditioning.
type Components struct {
	view      *View
	numbering numbering
	// basis is orthonormal under the view's weights, and weighted is that times them.
	basis, weighted [][]float64
	// Variances holds that of the columns along each vector of the basis, largest first.
	Variances []float64
	loadings  map[int][]float64 // by column of the view
}

// NewComponents returns none, of no columns.
func (v *View) NewComponents() *Components {
	return &Components{view: v, loadings: map[int][]float64{}}
}

// Follow makes the listed columns the ones described, and returns how many are distinct.
func (p *Components) Follow(columns []Column, positions []int) (distinct int) {
	p.numbering.reset(p.view)
	for _, i := range positions {
		p.numbering.of(&columns[i])
	}
	return len(p.numbering.distinct)
}

// Refine takes two steps of subspace iteration on count vectors: those it has, and random ones.
func (p *Components) Refine(count int) {
	v, columns := p.view, p.numbering.distinct
	if count >= len(columns) { // the columns themselves span everything
		p.basis = Vectors(len(columns), v.Rows)
		for k, run := range p.basis {
			columns[k].Expand(run)
		}
		p.orthonormalize()
	} else {
		random := rand.New(rand.NewPCG(uint64(count), uint64(len(columns))))
		weights := p.load(columns)
		weights = append(weights, Vectors(max(0, count-len(weights)), len(columns))...)[:count]
		for _, row := range weights[min(count, len(p.basis)):] {
			for i := range row {
				row[i] = random.Float64() - 0.5
			}
		}
		p.span(weights)
		p.span(p.load(columns))
	}
	loadings := p.load(columns)
	squares := Vectors(len(loadings), len(loadings))
	kernel.Cross(loadings, loadings, 0, len(columns), squares, 0)
	var rotation [][]float64
	p.Variances, rotation = linalg.Eigen(v.Team, squares)
	p.setBasis(p.mix(rotation, p.basis))
	clear(p.loadings)
	p.remember(columns, p.mix(rotation, loadings))
}

// span makes the basis that of some combinations of the columns, each over its norm.
func (p *Components) span(weights [][]float64) {
	columns := p.numbering.distinct
	p.overNorms(columns, weights)
	p.basis = Vectors(len(weights), p.view.Rows)
	p.view.combineMany(columns, weights, p.basis)
	p.orthonormalize()
}

func (p *Components) overNorms(columns []Column, rows [][]float64) {
	for i := range columns {
		inverse := 1 / p.view.Norm(columns[i].number)
		for _, row := range rows {
			row[i] *= inverse
		}
	}
}

func (p *Components) setBasis(basis [][]float64) {
	p.basis, p.weighted = basis, Vectors(len(basis), p.view.Rows)
	for k, run := range p.weighted {
		copy(run, basis[k])
		p.view.Weigh(run)
	}
}

func (p *Components) orthonormalize() {
	p.setBasis(p.basis)
	gram := Vectors(len(p.basis), len(p.basis))
	p.view.Team.Chunks(len(gram), 2*crossTile, func(_, lo, hi int) { kernel.Cross(p.weighted[lo:hi], p.basis, 0, p.view.Rows, gram[lo:hi], 0) })
	p.setBasis(p.mix(whiten(p.view.Team, gram, func() bool { return false }), p.basis))
}

// mix returns the matrix product of weights and rows.
func (p *Components) mix(weights, rows [][]float64) [][]float64 {
	if len(rows) == 0 {
		return nil
	}
	mixed := Vectors(len(weights), len(rows[0]))
	p.view.Team.Chunks(len(rows[0]), shortRows, func(_, lo, hi int) { kernel.Product(rows, weights, lo, hi, mixed) })
	return mixed
}

// load returns the products of each vector of the basis with the columns over their norms.
func (p *Components) load(columns []Column) [][]float64 {
	loadings := Vectors(len(p.basis), len(columns))
	p.view.Cross(columns, p.weighted, loadings, 0)
	p.overNorms(columns, loadings)
	return loadings
}

func (p *Components) remember(columns []Column, loadings [][]float64) {
	for i, own := range Vectors(len(columns), len(loadings)) {
		for k := range own {
			own[k] = loadings[k][i]
		}
		p.loadings[columns[i].number] = own
	}
}

// Truncate keeps the first count components.
func (p *Components) Truncate(count int) { p.basis, p.weighted = p.basis[:count], p.weighted[:count] }

// Complete finds the loadings of the columns that are new since the last Refine.
func (p *Components) Complete() {
	fresh := slices.DeleteFunc(slices.Clone(p.numbering.distinct), func(c Column) bool { return p.loadings[c.number] != nil })
	p.remember(fresh, p.load(fresh))
}

// Loadings returns the weighted products of the components with a column over its norm.
func (p *Components) Loadings(c *Column) []float64 { return p.loadings[c.number][:len(p.basis)] }

// Squares returns the sum of w times the square of each component, for
// one run of weights w. nil stands for ones.
func (p *Components) Squares(w []float64) []float64 {
	squares := make([]float64, len(p.basis))
	for k, run := range p.basis {
		_, squares[k] = kernel.ShiftedSums(run, w, 0)
	}
	return squares
}
