package folds_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/folds"
)

func TestClustersStayWholeAndShareOutARareClass(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var labels, strata, renamed []int
		for cluster := range 60 {
			for range 1 + rng.IntN(5) {
				labels, renamed, strata = append(labels, cluster), append(renamed, -7*cluster), append(strata, min(cluster/5, 1))
			}
		}
		r := &family.Response{Y: make([]float64, len(labels))}
		d, _, err := folds.Clustered(r, labels, strata, 5, seed)
		if other, _, _ := folds.Clustered(r, renamed, strata, 5, seed); err != nil || !slices.Equal(other.Of, d.Of) {
			t.Fatalf("the labels' values changed the folds (%v)", err)
		}
		var rare, common [5]int
		for i, fold := range d.Of {
			if i > 0 && labels[i] == labels[i-1] && fold != d.Of[i-1] {
				t.Fatalf("cluster %d is split", labels[i])
			}
			rare[fold], common[fold] = rare[fold]+1-strata[i], common[fold]+strata[i]
		}
		if slices.Min(rare[:]) == 0 || slices.Max(common[:])-slices.Min(common[:]) > 5 {
			t.Fatalf("the folds have %v rare rows and %v common ones", rare, common)
		}
	}
}

func TestRunsOfTimeAreInOrderAndNoneIsEmpty(t *testing.T) {
	for seed := range uint64(200) {
		rng, times := rand.New(rand.NewPCG(seed, 0)), []float64{0, 1, 2}
		for range rng.IntN(60) { // most rows share a few times
			times = append(times, float64(int(rng.ExpFloat64()*float64(seed%9))*(int(seed%2)*2-1)))
		}
		r := &family.Response{Y: times}
		d, _, err := folds.InTime(r, times, 0)
		if err != nil {
			t.Fatal(err)
		}
		for fold := range d.Labels {
			held, training := d.Rows(r, fold), d.Training(r, fold)
			if len(held) == 0 || len(training.Weighted()) == 0 {
				t.Fatalf("seed %d: fold %d has no rows to score or to fit", seed, fold)
			}
			first := times[held[0]]
			for _, i := range held {
				first = min(first, times[i])
			}
			for i, time := range times {
				if (training.Weight(i) > 0) != (time < first) {
					t.Fatalf("seed %d: a fold from time %v is wrong about a row at %v", seed, first, time)
				}
			}
		}
	}
}
