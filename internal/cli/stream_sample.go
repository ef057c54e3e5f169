package cli

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/reservoir"
	"github.com/riata-solver/riata/modelfile"
)

// A streamSample keeps a uniform sample of a stream's rows of positive weight, the
// same on every run, for the report's diagnostics.
type streamSample struct {
	rows               reservoir.Sample[keptRow]
	weighted, isOffset bool
}

type keptRow struct {
	x, y           []float64
	weight, offset float64
}

func (r *streamSample) add(batch riata.Data) {
	r.weighted, r.isOffset = batch.Weights != nil, batch.Offset != nil
	rows, _ := batch.X.Dims()
	for i := range rows {
		if !r.weighted || batch.Weights[i] > 0 {
			r.rows.Offer(modelfile.MaxSampleRows, func() keptRow { return keepRow(batch, i) })
		}
	}
}

func keepRow(batch riata.Data, i int) keptRow {
	_, cols := batch.X.Dims()
	row := keptRow{x: make([]float64, cols)}
	for j := range row.x {
		row.x[j] = batch.X.At(i, j)
	}
	if batch.Y != nil {
		row.y = []float64{batch.Y[i]}
	}
	for _, y := range batch.Responses {
		row.y = append(row.y, y[i])
	}
	if batch.Weights != nil {
		row.weight = batch.Weights[i]
	}
	if batch.Offset != nil {
		row.offset = batch.Offset[i]
	}
	return row
}

func (r *streamSample) data(cols, responses int) (data riata.Data, err error) {
	var x []float64
	data.Responses = make([][]float64, responses)
	for _, row := range r.rows.Kept {
		x = append(x, row.x...)
		for k, y := range row.y {
			data.Responses[k] = append(data.Responses[k], y)
		}
		if r.weighted {
			data.Weights = append(data.Weights, row.weight)
		}
		if r.isOffset {
			data.Offset = append(data.Offset, row.offset)
		}
	}
	data.X, err = design.RowMajor(len(r.rows.Kept), cols, x)
	return data, err
}
