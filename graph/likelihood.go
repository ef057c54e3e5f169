package graph

import (
	"math"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// LogLikelihoods returns, for each network, the mean Gaussian log-likelihood of some rows,
// on the scale of the data. The weights may be nil.
func (p *Path) LogLikelihoods(x *design.Matrix, weights []float64) ([]float64, error) {
	m := (*matrix.Matrix)(x)
	rows, err := weigh(m, weights)
	if err != nil {
		return nil, err
	}
	if _, columns := m.Dims(); columns != len(p.Scales) {
		return nil, message.BadData(setting.X, -1, -1, "there are %d columns, and the networks have %d", columns, len(p.Scales))
	}
	constant, reciprocals := 0.0, make([]float64, len(p.Scales))
	for j, scale := range p.Scales {
		constant, reciprocals[j] = constant+math.Log(2*math.Pi)+2*math.Log(scale), 1/scale
	}
	total, scores := rows.Count().Weight, make([]float64, len(p.Networks))
	err = m.EachStandardized(p.Means, reciprocals, func(lo, hi int, _ *matrix.Matrix, columns [][]float64) error {
		// The rows of positive weight move to the front, each times the root of its share.
		kept := 0
		for i := lo; i < hi; i++ {
			if root := math.Sqrt(rows.Weight(i) / total); root > 0 {
				for j, column := range columns {
					if column[kept] = root * column[i-lo]; !vector.Finite(column[kept]) {
						return message.BadData(setting.X, i, j, "%v is not a finite number, or is out of range", m.At(i, j))
					}
				}
				kept++
			}
		}
		for k := range p.Networks {
			scores[k] += p.Networks[k].quadratic(columns, kept)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for k, n := range p.Networks {
		scores[k] = (n.LogDet - scores[k] - constant) / 2
	}
	return scores, nil
}

// quadratic returns the sum of z'Tz over the first rows z of some columns.
func (n *Network) quadratic(columns [][]float64, rows int) (sum float64) {
	for a, value := range n.Value {
		if n.Row[a] != n.Column[a] {
			value *= 2
		}
		sum += value * kernel.Dot(columns[n.Row[a]][:rows], columns[n.Column[a]])
	}
	return sum
}
