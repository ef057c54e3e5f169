package placement

import (
	"math"
	"slices"
	"testing"
)

// A chain 4-0-6-2-5, a pair 1-7, and 3 alone.
var links = [][2]int{{6, 2}, {1, 7}, {0, 4}, {2, 5}, {0, 6}}

func TestOrderStraightensAChain(t *testing.T) {
	components := Order(8, links)
	if len(components) != 2 || len(components[1]) != 2 {
		t.Fatal(components)
	}
	if chain := components[0]; !slices.Equal(chain, []int{4, 0, 6, 2, 5}) && !slices.Equal(chain, []int{5, 2, 6, 0, 4}) {
		t.Error(chain)
	}
}

func TestPlaceKeepsLinkedNodesClose(t *testing.T) {
	components, points := Place(8, links)
	distance := func(a, b int) float64 { return math.Hypot(points[a][0]-points[b][0], points[a][1]-points[b][1]) }
	for _, link := range links {
		if d := distance(link[0], link[1]); !(d > 0.1 && d < distance(4, 5)/2) {
			t.Errorf("link %v is %v long", link, d)
		}
	}
	for _, j := range slices.Concat(components...) {
		if p := points[j]; !(min(p[0], p[1]) > 0 && max(p[0], p[1]) < 1) {
			t.Errorf("node %d is at %v", j, p)
		}
	}
}
