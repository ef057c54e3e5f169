package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

func normalVectors(random *rand.Rand, count, length int) [][]float64 {
	vectors := make([][]float64, count)
	for k := range vectors {
		for range length {
			vectors[k] = append(vectors[k], random.NormFloat64())
		}
	}
	return vectors
}

func appendVectors(f *Cholesky, team *parallel.Team, vectors [][]float64) {
	f.Append(team, len(vectors)-f.Size(), func(i int, row []float64) { kernel.Dots(vectors[:i+1], 0, vectors[i], row) })
}

// gramTimes returns the Gram matrix of the vectors times x.
func gramTimes(vectors [][]float64, x []float64) []float64 {
	combined, out := make([]float64, len(vectors[0])), make([]float64, len(vectors))
	kernel.Combine(vectors, 0, x, combined)
	kernel.Dots(vectors, 0, combined, out)
	return out
}

func TestCholeskySolvesAfterAnyAppendsAndRemovals(t *testing.T) {
	random, team := rand.New(rand.NewPCG(1, 1)), parallel.NewTeam(0)
	defer team.Close()
	var f Cholesky
	var vectors [][]float64
	for _, count := range []int{1, 2, 5, 130, 1, 7, 40, 3, 350} {
		vectors = append(vectors, normalVectors(random, count, 1000)...)
		appendVectors(&f, team, vectors)
		for range min(9, len(vectors)/3) {
			i := random.IntN(len(vectors))
			vectors = slices.Delete(vectors, i, i+1)
			f.Remove(team, i)
		}
		want := normalVectors(random, 1, len(vectors))[0]
		got := gramTimes(vectors, want)
		alone := slices.Clone(got)
		f.Solve(nil, alone, 0)
		if f.Solve(team, got, 0); !slices.Equal(got, alone) {
			t.Fatalf("size %d: the team changes the bits", len(got))
		}
		for i := range want {
			if !(math.Abs(got[i]-want[i]) <= 1e-12) || f.Singular() {
				t.Fatalf("size %d: unknown %d is %v, want %v", len(want), i, got[i], want[i])
			}
		}
	}
}

func TestCholeskyHoldsADependentRowAtZeroUntilItsTwinLeaves(t *testing.T) {
	vectors := normalVectors(rand.New(rand.NewPCG(2, 2)), 6, 30)
	vectors[4] = vectors[1]
	var f Cholesky
	appendVectors(&f, nil, vectors)
	x := gramTimes(vectors, []float64{1, 2, 3, 4, 5, 6})
	f.Solve(nil, x, 1e-11)
	if !f.Singular() || x[4] != 0 || !(math.Abs(x[1]-7) <= 1e-9) {
		t.Fatalf("singular: %v, solution %v", f.Singular(), x)
	}
	f.Remove(nil, 1)
	x = gramTimes(slices.Delete(vectors, 1, 2), []float64{1, 2, 3, 4, 5})
	if f.Solve(nil, x, 1e-11); f.Singular() || !(math.Abs(x[3]-4) <= 1e-9) {
		t.Fatalf("after the removal, singular: %v, solution %v", f.Singular(), x)
	}
}

func TestRootReproducesRankDeficientMatricesOfMixedScale(t *testing.T) {
	for _, shape := range [][2]int{{1, 5}, {9, 4}, {150, 300}, {150, 70}} {
		vectors := normalVectors(rand.New(rand.NewPCG(3, 3)), shape[0], shape[1])
		kernel.Affine(vectors[0], vectors[0], 0, 1e-9)
		a, root := make([][]float64, len(vectors)), make([][]float64, len(vectors))
		for i := range a {
			a[i], root[i] = make([]float64, len(a)), make([]float64, len(a))
			kernel.Dots(vectors, 0, vectors[i], a[i])
		}
		rank, err := Root(t.Context(), nil, a, root)
		if want := min(shape[0], shape[1]); err != nil || rank < want || rank > want+3 {
			t.Fatalf("%v: rank %d, error %v", shape, rank, err)
		}
		for i, u := range vectors {
			for j, v := range vectors {
				if miss := kernel.Dot(root[i], root[j]) - kernel.Dot(u, v); !(miss*miss <= 4e-28*kernel.Dot(u, u)*kernel.Dot(v, v)) {
					t.Fatalf("%v: entry %d, %d is off by %v", shape, i, j, miss)
				}
			}
		}
	}
}
