package family

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// PosePart returns the loss of some rows, given the Means and Present that the family posed for all.
func PosePart(f Family, r *Response, outputs int, means []float64, present []int) Loss {
	part := *r
	if means != nil {
		var columns [][]float64
		for k, y := range r.LessOffset() {
			columns = append(columns, make([]float64, len(y)))
			kernel.Affine(columns[k], y, means[k], 1)
		}
		part.Y, part.Responses, part.Offset = nil, columns, nil
	}
	if present != nil {
		part.Y = make([]float64, len(r.Y))
		for _, i := range r.Weighted() {
			part.Y[i] = float64(slices.Index(present, int(r.Y[i])))
		}
	}
	return f.Pose(&part, Setup{Outputs: outputs}).Loss
}
