package linalg

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

type rotation struct{ c, s float64 }

// Remove deletes row and column i of A. Each later row of L is then one entry
// too long, and Givens rotations of neighbouring columns shorten it.
func (f *Cholesky) Remove(team *parallel.Team, i int) {
	f.spare = append(f.spare, f.rows[i])
	f.rows = slices.Delete(f.rows, i, i+1)
	f.diagonal, f.inverse = slices.Delete(f.diagonal, i, i+1), slices.Delete(f.inverse, i, i+1)
	f.rotation = f.rotation[:0]
	for first := i; first < len(f.rows); first += band {
		rows, known := f.rows[first:min(len(f.rows), first+band)], len(f.rotation)
		if known > 0 {
			team.Chunks(len(rows), (bandTask/3/known+tile)&^(tile-1), func(_, lo, hi int) { rotateRows(f.rotation, rows[lo:hi], i) })
		}
		for lo := 0; lo < len(rows); lo += tile {
			some := rows[lo:min(len(rows), lo+tile)]
			rotateRows(f.rotation[known:], some, first)
			for k, row := range some {
				last := first + lo + k
				rotateRows(f.rotation[known+lo:], some[k:k+1], first+lo)
				pivot := math.Sqrt(row[last]*row[last] + row[last+1]*row[last+1])
				f.rotation = append(f.rotation, rotation{row[last] / pivot, row[last+1] / pivot})
				row[last], f.inverse[last], some[k] = pivot, 1/pivot, row[:last+1]
			}
		}
	}
}

// rotateRows applies rotation k to entries at+k and at+k+1 of each row.
func rotateRows(rotations []rotation, rows [][]float64, at int) {
	for ; len(rows) >= tile; rows = rows[tile:] {
		rotateFour(rotations, rows[0][at:], rows[1][at:], rows[2][at:], rows[3][at:])
	}
	for _, row := range rows {
		for k, g := range rotations {
			pair := row[at+k:]
			pair[0], pair[1] = g.c*pair[0]+g.s*pair[1], g.c*pair[1]-g.s*pair[0]
		}
	}
}

// rotateFour takes four rows, whose independent recurrences hide each other's latency.
func rotateFour(rotations []rotation, a, b, c, d []float64) {
	n := len(rotations)
	a, b, c, d = a[:n+1], b[:n+1], c[:n+1], d[:n+1]
	carryA, carryB, carryC, carryD := a[0], b[0], c[0], d[0]
	for k, g := range rotations {
		nextA, nextB, nextC, nextD := a[k+1], b[k+1], c[k+1], d[k+1]
		a[k], carryA = g.c*carryA+g.s*nextA, g.c*nextA-g.s*carryA
		b[k], carryB = g.c*carryB+g.s*nextB, g.c*nextB-g.s*carryB
		c[k], carryC = g.c*carryC+g.s*nextC, g.c*nextC-g.s*carryC
		d[k], carryD = g.c*carryD+g.s*nextD, g.c*nextD-g.s*carryD
	}
	a[n], b[n], c[n], d[n] = carryA, carryB, carryC, carryD
}
