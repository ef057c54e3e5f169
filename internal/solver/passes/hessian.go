package passes

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A hessian is that of the loss at one point: exact among the coefficients of the head. Each of
// the others is its weighted mean, which acts as the intercept does, plus a part that is taken
// as orthogonal to all the rest.
type hessian struct {
	frame *frame
	// curvature is that of the point's sums.
	curvature float64
	diagonal  []float64

	head, tail []int // the coefficients
	matrix     [][]float64
	// added is, by place in head, the part of the diagonal that is only damping.
	added []float64
	// By place in tail: the weighted mean, and the curvature about that.
	means, own []float64

	in, out []float64
}

func newHessian(f *frame, e *sums.Evaluation, point int) *hessian {
	h := &hessian{frame: f, curvature: e.Points[point].Curvature, diagonal: make([]float64, f.set.Size())}
	for i, place := range f.places {
		if place < f.head {
			h.head = append(h.head, i)
		} else {
			h.tail = append(h.tail, i)
		}
	}
	gram := func(k, l, a, b int) float64 {
		return e.Grams[(tile.Triangle(max(k, l))+min(k, l))*tile.Triangle(f.head)+tile.Triangle(max(a, b))+min(a, b)]
	}
	damped := func(i int, curvature float64) float64 {
		return max(curvature, 0)*(1+damping) + dampingFloor*f.norms[i]*f.norms[i]*gram(f.outputs[i], f.outputs[i], 0, 0) + 1e-300
	}
	h.matrix, h.in, h.out = matrix.Vectors(len(h.head), len(h.head)), make([]float64, len(h.head)), make([]float64, len(h.head))
	for row, i := range h.head {
		for column, j := range h.head[:row+1] {
			k, l, a, b := f.outputs[i], f.outputs[j], f.places[i], f.places[j]
			value := (gram(k, l, a, b) - f.rests[i]*gram(k, l, 0, b) - f.rests[j]*(gram(k, l, a, 0)-f.rests[i]*gram(k, l, 0, 0))) * f.scales[i] * f.scales[j]
			h.matrix[row][column], h.matrix[column][row] = value, value
		}
		h.diagonal[i] = damped(i, h.matrix[row][row])
		h.added, h.matrix[row][row] = append(h.added, h.diagonal[i]-h.matrix[row][row]), h.diagonal[i]
	}
	for _, i := range h.tail {
		k := f.outputs[i]
		m, total, mean := e.Tails[k*(len(f.columns)+1-f.head)+f.places[i]-f.head], gram(k, k, 0, 0), 0.0
		if f.intercepts > 0 && total > 0 {
			mean = m.Sum / total
		}
		own := damped(i, (m.Squares-mean*m.Sum)*f.scales[i]*f.scales[i])
		mean = (mean - f.rests[i]) * f.scales[i]
		h.means, h.own, h.diagonal[i] = append(h.means, mean), append(h.own, own), own+mean*mean*total
	}
	return h
}

// times sets dst to the Hessian times v.
func (h *hessian) times(dst, v []float64) {
	f := h.frame
	for k, i := range h.head {
		h.in[k] = v[i]
	}
	for k := 0; k < len(h.tail) && f.intercepts > 0; k++ {
		h.in[f.outputs[h.tail[k]]] += h.means[k] * v[h.tail[k]]
	}
	kernel.Dots(h.matrix, 0, h.in, h.out)
	for k, i := range h.head {
		dst[i] = h.out[k]
	}
	for k, i := range h.tail {
		if dst[i] = h.own[k] * v[i]; f.intercepts > 0 {
			dst[i] += h.means[k] * h.out[f.outputs[i]]
		}
	}
}

// factor returns Cholesky's of the matrix at some places in the head.
func (h *hessian) factor(places []int) *linalg.Cholesky {
	factor := new(linalg.Cholesky)
	factor.Append(nil, len(places), func(i int, row []float64) {
		for j := range i + 1 {
			row[j] = h.matrix[places[i]][places[j]]
		}
	})
	return factor
}

// newtonStep considers one on those coefficients of some blocks that are in the head, given minus
// the gradient. It returns twice what that would gain, and the largest gradient that the damping
// would leave, for a column of norm 1.
func (h *hessian) newtonStep(blocks []workset.Block, g []float64) (gain, left float64) {
	var places []int
	var step []float64
	for _, b := range blocks {
		for i := b.Lo; i < b.Hi; i++ {
			if place, inHead := slices.BinarySearch(h.head, i); inHead {
				places, step = append(places, place), append(step, g[i])
			}
		}
	}
	h.factor(places).Solve(nil, step, 0)
	for k, place := range places {
		i := h.head[place]
		gain, left = gain+step[k]*g[i], max(left, math.Abs(step[k]*h.added[place])/h.frame.norms[i])
	}
	return gain, left
}

// A quasiNewton is a multiple of a Hessian, corrected by the latest steps s and their changes
// y of the gradient. Each pair adds yy'/y's - Bss'B/s'Bs to the B that those before it make (BFGS).
type quasiNewton struct {
	base    *hessian
	scale   float64
	secants []secant

	// The correction is the sum of weights times the outer products of terms.
	terms         [][]float64
	weights, dots []float64
}

type secant struct {
	step, change []float64
	image        []float64 // the base times the step
	bent         []float64 // B s
}

func (m *quasiNewton) learn(step, change []float64) {
	if len(m.secants) == mostSecants {
		m.secants = m.secants[1:]
	}
	s := secant{step: step, change: change, image: make([]float64, len(step)), bent: make([]float64, len(step))}
	m.base.times(s.image, step)
	m.secants = append(m.secants, s)
}

// prepare builds the matrix on a multiple of a Hessian.
func (m *quasiNewton) prepare(base *hessian, scale float64) {
	for k := 0; k < len(m.secants) && base != m.base; k++ {
		base.times(m.secants[k].image, m.secants[k].step)
	}
	m.base, m.scale, m.terms, m.weights = base, scale, m.terms[:0], m.weights[:0]
	for _, s := range m.secants {
		vector.Scale(s.bent, scale, s.image)
		m.correct(s.bent, s.step)
		const least = 1e-8 // a flatter step would leave the matrix all but singular
		if found, expected := kernel.Dot(s.step, s.change), kernel.Dot(s.step, s.bent); expected > 0 && found > least*expected {
			m.terms, m.weights = append(m.terms, s.change, s.bent), append(m.weights, 1/found, -1/expected)
		}
	}
}

// correct adds the correction times v to dst.
func (m *quasiNewton) correct(dst, v []float64) {
	m.dots = vector.Sized(m.dots, len(m.terms))
	kernel.Dots(m.terms, 0, v, m.dots)
	kernel.Mul(m.dots, m.dots, m.weights)
	kernel.Combine(m.terms, 0, m.dots, dst)
}

// times sets dst to the matrix times v.
func (m *quasiNewton) times(dst, v []float64) {
	m.base.times(dst, v)
	vector.Scale(dst, m.scale, dst)
	m.correct(dst, v)
}
