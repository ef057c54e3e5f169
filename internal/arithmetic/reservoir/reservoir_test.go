package reservoir

import (
	"slices"
	"testing"
)

func TestEveryPartOfTheStreamGetsItsShare(t *testing.T) {
	var s Sample[int]
	for i := range 100_000 {
		s.Offer(2000, func() int { return i })
	}
	var tenths [10]int
	for _, i := range s.Kept {
		tenths[i/10_000]++
	}
	// Each count has mean 200 and a standard deviation of 13.
	if len(s.Kept) != 2000 || slices.Min(tenths[:]) < 150 || slices.Max(tenths[:]) > 250 {
		t.Errorf("kept %v from the tenths of the stream", tenths)
	}
}
