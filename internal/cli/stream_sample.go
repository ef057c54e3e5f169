package cli

import (
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/reservoir"
	"github.com/riata-solver/riata/modelfile"
)

// A streamSample keeps a uniform sample of a stream's rows of positive weight, the
// same on every run, for the report's diagnostics.
type streamSample struct {
	rows reservoir.Sample[*keptRow]
}

type keptRow struct {
	index []int32
	x     []float64
	// others has a value for each of the otherColumns.
	others [][]float64
}

// otherColumns lists those of the data but X. Any may be nil.
func otherColumns(d *riata.Data) []*[]float64 {
	columns := []*[]float64{&d.Y, &d.Weights, &d.Offset, &d.Trials}
	for k := range d.Responses {
		columns = append(columns, &d.Responses[k])
	}
	return columns
}

func (r *streamSample) add(batch riata.Data) {
	rows, cols := batch.X.Dims()
	kept, some := make([]*keptRow, rows), false
	for i := range rows {
		if batch.Weights != nil && batch.Weights[i] == 0 {
			continue
		}
		r.rows.Offer(modelfile.MaxSampleRows, func() *keptRow {
			kept[i], some = new(keptRow), true
			for _, column := range otherColumns(&batch) {
				kept[i].others = append(kept[i].others, slices.Clone((*column)[min(i, len(*column)):min(i+1, len(*column))]))
			}
			return kept[i]
		})
	}
	for j := 0; j < cols && some; j++ {
		(*matrix.Matrix)(batch.X).EachNonZero(j, func(i int, x float64) {
			if row := kept[i]; row != nil {
				row.index, row.x = append(row.index, int32(j)), append(row.x, x)
			}
		})
	}
}

func (r *streamSample) data(cols int) (data riata.Data, err error) {
	start, index, values := []int{0}, []int32{}, []float64{}
	for _, row := range r.rows.Kept {
		if responses := len(row.others) - len(otherColumns(&data)); responses > 0 {
			data.Responses = make([][]float64, responses)
		}
		for k, column := range otherColumns(&data) {
			*column = append(*column, row.others[k]...)
		}
		index, values = append(index, row.index...), append(values, row.x...)
		start = append(start, len(index))
	}
	data.X, err = design.CSR(len(r.rows.Kept), cols, start, index, values)
	return data, err
}
