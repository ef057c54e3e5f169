package network

import (
	"context"
	"math"
)

// A linkage holds the connected components at every lambda, in memory proportional to
// the number of variables. Two variables are joined while lambda is below their
// strength, |S_ij| over its factor, and the problem splits exactly over the components
// (Witten, Friedman and Simon 2011).
type linkage struct {
	// Variable j is in the component of the later parent[j] while lambda is below height[j].
	parent []int
	height []float64
	// largest is the largest strength of a pair that is penalized.
	largest float64
}

// link is Sibson's SLINK (1973), which reads each row of S once.
func link(ctx context.Context, c *Correlations, penalty *penalty) *linkage {
	size := len(c.Deviations)
	l := &linkage{parent: make([]int, size), height: make([]float64, size)}
	buffer := make([]float64, size)
	c.eachRow(ctx, func(i int, row []float64) {
		strength := penalty.strengths(buffer[:i], row)
		for _, s := range strength {
			if s > l.largest && s <= math.MaxFloat64 {
				l.largest = s
			}
		}
		l.parent[i], l.height[i] = i, -1
		parent, height := l.parent[:i], l.height[:i]
		for j, s := range strength {
			above := parent[j]
			if s >= height[j] {
				s, height[j], parent[j] = height[j], s, i
			}
			if s > strength[above] {
				strength[above] = s
			}
		}
		for j, above := range parent {
			if height[j] <= l.height[above] {
				parent[j] = i
			}
		}
	})
	return l
}

// components lists the members of each, in order, and the components by their first members.
func (l *linkage) components(lambda float64) [][]int {
	root := make([]int, len(l.parent))
	for j := len(root) - 1; j >= 0; j-- {
		if root[j] = j; l.height[j] > lambda {
			root[j] = root[l.parent[j]]
		}
	}
	var components [][]int
	number := make([]int, len(root)) // of each root's component, from 1
	for j, r := range root {
		if number[r] == 0 {
			components = append(components, nil)
			number[r] = len(components)
		}
		components[number[r]-1] = append(components[number[r]-1], j)
	}
	return components
}
