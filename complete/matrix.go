package complete

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

// maxMagnitude keeps sums of squared values finite.
const maxMagnitude = 1e100

// A Cell is one entry of a matrix. Indices start at 0.
type Cell struct {
	Row    int     `json:"row"`
	Column int     `json:"column"`
	Value  float64 `json:"value"`
}

// A Matrix is a partly observed matrix. Fitting does not modify it.
type Matrix struct {
	Rows, Columns int
	// Cells are the observed entries, in any order. A cell given several times
	// counts once, with the mean of its values.
	Cells []Cell
	// RowIDs and ColumnIDs are optional distinct names, passed on to the Model.
	RowIDs, ColumnIDs []string
}

func (m Matrix) check() error {
	if len(m.Cells) == 0 {
		return errors.New("the matrix has no observed cells")
	}
	if max(m.Rows, m.Columns, len(m.Cells)) > math.MaxInt32 {
		return fmt.Errorf("the limit is %d rows, columns and observed cells", math.MaxInt32)
	}
	if err := errors.Join(checkIDs("row", m.RowIDs, m.Rows), checkIDs("column", m.ColumnIDs, m.Columns)); err != nil {
		return err
	}
	for _, c := range m.Cells {
		if c.Row < 0 || c.Row >= m.Rows || c.Column < 0 || c.Column >= m.Columns {
			return fmt.Errorf("cell (%d, %d) is outside the %d by %d matrix", c.Row, c.Column, m.Rows, m.Columns)
		}
		if !(math.Abs(c.Value) <= maxMagnitude) {
			return fmt.Errorf("cell (%s, %s) is %v: values must be numbers of magnitude at most %g", name(m.RowIDs, c.Row), name(m.ColumnIDs, c.Column), c.Value, maxMagnitude)
		}
	}
	return nil
}

func name(ids []string, index int) string {
	if len(ids) == 0 {
		return strconv.Itoa(index)
	}
	return strconv.Quote(ids[index])
}

func checkIDs(kind string, ids []string, count int) error {
	if len(ids) != 0 && len(ids) != count {
		return fmt.Errorf("there are %d %s ids for %d %ss", len(ids), kind, count, kind)
	}
	seen := make(map[string]bool, len(ids))
	for _, id := range ids {
		if seen[id] {
			return fmt.Errorf("the %s id %q is repeated", kind, id)
		}
		seen[id] = true
	}
	return nil
}
