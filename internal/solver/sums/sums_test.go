package sums

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/model/family"
)

const testColumns = 7

// draw returns rows that are half zeros, and their cells. values makes one that is not.
func draw(t testing.TB, rows int, sparse bool, values func(*rand.Rand) float64) (*matrix.Matrix, [][]float64, *family.Response) {
	t.Helper()
	rng, r := rand.New(rand.NewPCG(1, uint64(rows))), new(family.Response)
	cells, start := matrix.Vectors(rows, testColumns), []int{0}
	var index []int32
	var stored []float64
	for _, row := range cells {
		for j := range row {
			if rng.IntN(2) == 0 {
				row[j] = values(rng)
			}
			if row[j] != 0 || !sparse {
				index, stored = append(index, int32(j)), append(stored, row[j])
			}
		}
		start, r.Y, r.Weights = append(start, len(index)), append(r.Y, float64(rng.IntN(4))), append(r.Weights, float64(rng.IntN(3)))
	}
	x, err := matrix.NewCSR(rows, testColumns, start, index, stored)
	if !sparse {
		x, err = matrix.NewDense(rows, testColumns, matrix.RowMajor, stored)
	}
	if err != nil {
		t.Fatal(err)
	}
	return x, cells, r
}

func packed(t testing.TB, x *matrix.Matrix, r *family.Response, foldOf []int) (data []byte) {
	t.Helper()
	if err := Pack(tile.RowsOf(x), r, foldOf, 0, func(encoded []byte) error { data = append(data, encoded...); return nil }); err != nil {
		t.Fatal(err)
	}
	return data
}

var kindsOfValue = []func(*rand.Rand) float64{
	func(*rand.Rand) float64 { return 1 },
	func(rng *rand.Rand) float64 { return float64(rng.IntN(5)-2) / 4 },
	func(rng *rand.Rand) float64 { return rng.NormFloat64() },
}

func TestAnEvaluationIsThePlainSum(t *testing.T) {
	const rows, points, head = 2500, 11, 3
	for kind := range 2 * len(kindsOfValue) {
		x, cells, r := draw(t, rows, kind%2 == 0, kindsOfValue[kind/2])
		foldOf, rng := make([]int, rows), rand.New(rand.NewPCG(2, 3))
		for i := range foldOf {
			foldOf[i] = i % 3
		}
		q := &Query{Kind: Evaluate, Rows: Rows{Features: testColumns, Family: "poisson", Outputs: 1, Holds: true, Held: 1, Weight: 1000},
			Columns: []int32{5, 0, 3, 2}, Vectors: matrix.Vectors(points, 5), Scans: true, Head: head, Curved: 2}
		for _, v := range q.Vectors {
			for j := range v {
				v[j] = rng.NormFloat64() / 4
			}
		}
		blocks, err := DecodeAll(packed(t, x, r, foldOf))
		pass, other := Parse[Pass](Encode(Pass{q}))
		if err != nil || other != nil {
			t.Fatal(err, other)
		}
		answer, err := pass.Answer(t.Context(), nil, blocks, 2)
		if err != nil {
			t.Fatal(err)
		}
		got, want := q.Evaluation(answer), q.Evaluation(make([]float64, q.Size()))
		for i, row := range cells {
			w, z := r.Weights[i]/q.Weight, []float64{1, row[5], row[0], row[3], row[2]}
			for k, v := range q.Vectors {
				if foldOf[i] == q.Held {
					break
				}
				mean := math.Exp(v[0] + v[1]*z[1] + v[2]*z[2] + v[3]*z[3] + v[4]*z[4])
				want.Points[k].Loss += w * (mean - r.Y[i] + r.Y[i]*math.Log(max(r.Y[i], 1)/mean))
				for j, value := range z {
					want.Pulls(j)[k] += w * (r.Y[i] - mean) * value
					for l := 0; k == q.Curved && j < head && l <= j; l++ {
						want.Grams[j*(j+1)/2+l] += w * mean * value * z[l]
					}
				}
				for j, value := range row {
					want.Scan(j)[k] += w * (r.Y[i] - mean) * value
				}
				if k == q.Curved {
					want.Tails[1].Squares += w * mean * z[4] * z[4]
				}
			}
		}
		for name, pair := range map[string][2][]float64{"pulls": {got.pulls, want.pulls}, "scan": {got.scan, want.scan}, "grams": {got.Grams, want.Grams},
			"others": {{got.Points[10].Loss, got.Tails[1].Squares}, {want.Points[10].Loss, want.Tails[1].Squares}}} {
			for at, value := range pair[0] {
				if !(math.Abs(value-pair[1][at]) < 1e-11) {
					t.Errorf("kind %d: entry %d of the %s is %v, want %v", kind, at, name, value, pair[1][at])
				}
			}
		}
	}
}

func TestASampleHasOneRowOfEachRun(t *testing.T) {
	for _, rows := range []int{1, MaxSample, MaxSample + 1, 5*MaxSample - 3} {
		sample, next, odd := SampleOf(rows), 0, 0
		for row := range rows {
			if at, sampled := sample.place(row); sampled && at == next {
				next, odd = next+1, odd+row%2
			} else if sampled {
				t.Fatalf("row %d of %d is at %d, after %d others", row, rows, at, next)
			}
		}
		if next != sample.Size || next > MaxSample || math.Abs(float64(2*odd-next)) > 1+0.01*float64(next) {
			t.Errorf("%d of %d rows are sampled, and %d of those are odd", next, rows, odd)
		}
	}
}

// Kernels trust the indices of whatever Decode lets through.
func FuzzDecode(f *testing.F) {
	for kind := range 2 * len(kindsOfValue) {
		x, _, r := draw(f, 3, kind%2 == 0, kindsOfValue[kind/2])
		f.Add(packed(f, x, r, []int{0, 1, 1}))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		blocks, err := DecodeAll(data)
		if err != nil || len(blocks) == 0 {
			return
		}
		census, err := Survey(t.Context(), blocks, family.Find("poisson"), SampleOf(3), 0)
		if err != nil {
			return
		}
		q := &Query{Kind: Evaluate, Rows: Rows{Features: testColumns, Family: "poisson", Outputs: 1, Weight: 1},
			Columns: []int32{1, 4}, Vectors: [][]float64{{0, 0.1, 0.2}}, Scans: true, Head: 2}
		if answer, err := (Pass{q}).Answer(t.Context(), nil, blocks, 1); err == nil && (len(answer) != q.Size() || census.Features != testColumns) {
			t.Errorf("there are %d sums for %d columns", len(answer), census.Features)
		}
	})
}
