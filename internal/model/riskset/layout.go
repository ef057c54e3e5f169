package riskset

import "math/bits"

// A layout cuts the runs into pieces that each have one end at a pivot. The pieces on
// one side of a pivot are nested, so one running sum towards it, a chain, serves them all.
type layout struct {
	// By piece: its row, that row's weight with the piece's sign, and the slot at which it joins a chain.
	rows    []int32
	weights []float64
	joins   []int32

	chains []chain
	slots  int
}

// A chain has the slots from lo up to hi, which count in the sums first, first + step and so on.
type chain struct{ lo, hi, first, step int }

// A piece's chain is 2p if it lies before the pivot p, and 2p + 1 if it begins there.
type piece struct {
	row, chain, length int32
	weight             float64
}

// byDifference makes each run the stretch from its origin to its end, less the stretch before it.
// n rows and m sums then cost at most 2n + m additions.
func byDifference(runs []Run, weights []float64, sums int) *layout {
	pieces := make([]piece, 0, 2*len(runs))
	for _, run := range runs {
		pieces = append(pieces, piece{run.Row, 2*run.Origin + 1, run.Last + 1 - run.Origin, weights[run.Row]})
		if run.First > run.Origin {
			pieces = append(pieces, piece{run.Row, 2*run.Origin + 1, run.First - run.Origin, -weights[run.Row]})
		}
	}
	return newLayout(pieces, sums)
}

// byHalves subtracts nothing. It cuts a run that begins after its origin at the position
// with the most trailing zeros, which costs at most 2n + m log m additions.
func byHalves(runs []Run, weights []float64, sums int) *layout {
	pieces := make([]piece, 0, 2*len(runs))
	for _, run := range runs {
		pivot := run.First
		if run.First > run.Origin && run.Last > run.First {
			pivot = run.Last &^ (1<<(bits.Len32(uint32(run.First^run.Last))-1) - 1)
			pieces = append(pieces, piece{run.Row, 2 * pivot, pivot - run.First, weights[run.Row]})
		}
		pieces = append(pieces, piece{run.Row, 2*pivot + 1, run.Last + 1 - pivot, weights[run.Row]})
	}
	return newLayout(pieces, sums)
}

func newLayout(pieces []piece, sums int) *layout {
	lengths, ends := make([]int32, 2*sums), make([]int32, 2*sums)
	for _, p := range pieces {
		lengths[p.chain] = max(lengths[p.chain], p.length)
	}
	l := &layout{rows: make([]int32, len(pieces)), weights: make([]float64, len(pieces)), joins: make([]int32, len(pieces))}
	for k, length := range lengths {
		if length == 0 {
			continue
		}
		c := chain{l.slots, l.slots + int(length), k/2 - int(length), 1}
		if k%2 == 1 {
			c.first, c.step = k/2+int(length)-1, -1
		}
		l.chains, l.slots, ends[k] = append(l.chains, c), c.hi, int32(c.hi)
	}
	for k, p := range pieces {
		l.rows[k], l.weights[k], l.joins[k] = p.row, p.weight, ends[p.chain]-p.length
	}
	return l
}
