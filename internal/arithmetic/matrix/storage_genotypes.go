package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A Variant is a column of at most four values, with two bits for each row as in a PLINK .bed file.
type Variant struct {
	Codes  []byte
	Values [4]float64 // by code
}

// genotypes holds a few dense columns, and then variants. Those are never kept decoded.
type genotypes struct {
	rows     int
	dense    [][]float64
	variants []Variant
}

// NewGenotypes wraps columns that all have that many rows.
func NewGenotypes(rows int, dense [][]float64, variants []Variant) (*Matrix, error) {
	cols := len(dense) + len(variants)
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	size := shape{rows: rows, cols: cols, stored: rows * cols, bytes: (rows + 3) / 4 * cols, together: crossTile}
	return &Matrix{size, &genotypes{rows, dense, variants}}, nil
}

// variant returns column j, or nil if that is dense.
func (s *genotypes) variant(j int) *Variant {
	if j -= len(s.dense); j >= 0 && j < len(s.variants) {
		return &s.variants[j]
	}
	return nil
}

// table returns the values of (x - shift) scale, by code.
func table[T kernel.Float](v *Variant, shift, scale float64) (values [4]T) {
	for code, x := range v.Values {
		values[code] = T((x - shift) * scale)
	}
	return values
}

func (s *genotypes) at(i, j int) float64 {
	if v := s.variant(j); v != nil {
		return v.Values[kernel.Code(v.Codes, i)]
	}
	return s.dense[j][i]
}

func (s *genotypes) eachStored(j int, visit func(i int, x float64) bool) {
	for i := 0; i < s.rows && visit(i, s.at(i, j)); {
		i++
	}
}

func (s *genotypes) read(list []int, lo, hi int, p *panel) [][]float64 {
	columns := p.vectors(len(list), hi-lo)
	for k, j := range list {
		if v := s.variant(j); v != nil {
			clear(columns[k])
			kernel.CodedAdd([][]byte{v.Codes}, [][4]float64{v.Values}, lo, columns[k])
		} else {
			columns[k] = s.dense[j][lo:hi]
		}
	}
	return columns
}

func (s *genotypes) open() (loader, algebra) { return s, codedAlgebra{} }

func (s *genotypes) load(_ *parallel.Team, list []int, _ bool, columns []Column) {
	for k, j := range list {
		if j < len(s.dense) {
			columns[k].entries = entries{values: s.dense[j]}
		}
	}
}

// apply works on all rows, since picking codes one by one would cost more.
func (s *genotypes) apply(team *parallel.Team, rows, columns []int, weights, out [][]float64) {
	team.For(len(out), func(_, k int) {
		var some codedColumns[float64]
		sum := make([]float64, s.rows)
		for at, j := range columns {
			if v := s.variant(j); v == nil {
				kernel.Axpy(weights[k][at], s.dense[j], sum)
			} else if weights[k][at] != 0 {
				some.add(v, 0, weights[k][at])
			}
		}
		kernel.CodedAdd(some.codes, some.tables, 0, sum)
		if rows == nil {
			kernel.Axpy(1, sum, out[k])
		}
		for at, i := range rows {
			out[k][at] += sum[i]
		}
	})
}

// codedColumns are variants in the form that the kernels take.
type codedColumns[T kernel.Float] struct {
	codes  [][]byte
	tables [][4]T
}

func (c *codedColumns[T]) reset() { c.codes, c.tables = c.codes[:0], c.tables[:0] }

// add appends (x - shift) scale.
func (c *codedColumns[T]) add(v *Variant, shift, scale float64) {
	c.codes, c.tables = append(c.codes, v.Codes), append(c.tables, table[T](v, shift, scale))
}
