package matrix

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// applyByTiles is Apply to all rows, for any storage. A tile fits the L2 cache:
// the first output streams it from memory, and the others find it there.
func applyByTiles(team *parallel.Team, s storage, columns []int, weights, out [][]float64) {
	const tileRows, tileColumns = 1536, 24 // 288 KiB
	panels := make([]panel, team.Size())
	team.Chunks(len(out[0]), tileRows, func(worker, lo, hi int) {
		someWeights, someOut := make([][]float64, len(out)), make([][]float64, len(out))
		for first := 0; first < len(columns); first += tileColumns {
			tile := s.read(columns[first:min(len(columns), first+tileColumns)], lo, hi, &panels[worker])
			for k := range out {
				someWeights[k], someOut[k] = weights[k][first:], out[k][lo:hi]
			}
			kernel.Combine(tile, 0, someWeights[0], someOut[0])
			kernel.Product(tile, someWeights[1:], 0, hi-lo, someOut[1:])
		}
	})
}

// applyByGathering is Apply where cell (i, j) is values[i*rowStep + j*columnStep].
func applyByGathering[T kernel.Float](team *parallel.Team, values []T, rowStep, columnStep int, rows, columns []int, weights, out [][]float64) {
	const tileRows, tileColumns = 256, 128 // 256 KiB, to fit the L2 cache
	panels := make([]panel, team.Size())
	team.Chunks(len(out[0]), tileRows, func(worker, lo, hi int) {
		var offsets [tileRows]int
		for i := range offsets[:hi-lo] {
			offsets[i] = (lo + i) * rowStep
			if rows != nil {
				offsets[i] = rows[lo+i] * rowStep
			}
		}
		someWeights, someOut := make([][]float64, len(out)), make([][]float64, len(out))
		for first := 0; first < len(columns); first += tileColumns {
			some := columns[first:min(len(columns), first+tileColumns)]
			tile := panels[worker].vectors(len(some), hi-lo)
			for k, j := range some {
				column, gathered := values[j*columnStep:], tile[k]
				for i, offset := range offsets[:hi-lo] {
					gathered[i] = float64(column[offset])
				}
			}
			for k := range out {
				someWeights[k], someOut[k] = weights[k][first:][:len(some)], out[k][lo:hi]
			}
			kernel.Product(tile, someWeights, 0, hi-lo, someOut)
		}
	})
}
