package matrix

import (
	"errors"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// PackedSize returns how many numbers Pack gives for so many columns.
func PackedSize(columns int) int { return 1 + columns + columns*(columns+1)/2 }

// Pack appends the weight, the means and the lower triangle of the cross-products.
func (m *Moments) Pack(packed []float64) []float64 {
	packed = append(append(slices.Grow(packed, PackedSize(len(m.Mean))), m.Weight), m.Mean...)
	for i, row := range m.Cross {
		packed = append(packed, row[:i+1]...)
	}
	return packed
}

// UnpackMoments reverses Pack.
func UnpackMoments(columns int, packed []float64) (*Moments, error) {
	notFinite := func(v float64) bool { return !vector.Finite(v) }
	if len(packed) != PackedSize(columns) || packed[0] < 0 || slices.ContainsFunc(packed, notFinite) {
		return nil, errors.New("the cross-products are damaged")
	}
	m := NewMoments(columns)
	m.Weight = packed[0]
	packed = packed[1+copy(m.Mean, packed[1:]):]
	for i, row := range m.Cross {
		packed = packed[copy(row[:i+1], packed):]
	}
	mirrorLower(m.Cross)
	return m, nil
}
