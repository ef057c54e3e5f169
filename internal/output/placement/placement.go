// Package placement arranges the nodes of a graph for drawing, on a line or in a square.
// Links are pairs of nodes, the most important first. Nodes with no link are left out.
package placement

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Order returns the connected components, the largest first. Within one, nodes that
// are linked early lie close: each link joins two runs at their nearer ends.
func Order(nodes int, links [][2]int) [][]int {
	runs, runOf := make([][]int, nodes), make([]int, nodes)
	for j := range nodes {
		runs[j], runOf[j] = []int{j}, j
	}
	for _, link := range links {
		a, b := link[0], link[1]
		if len(runs[runOf[a]]) < len(runs[runOf[b]]) {
			a, b = b, a
		}
		into, from := runOf[a], runOf[b]
		if into == from {
			continue
		}
		if 2*slices.Index(runs[into], a) < len(runs[into])-1 {
			slices.Reverse(runs[into])
		}
		if 2*slices.Index(runs[from], b) > len(runs[from])-1 {
			slices.Reverse(runs[from])
		}
		for _, j := range runs[from] {
			runOf[j] = into
		}
		runs[into], runs[from] = append(runs[into], runs[from]...), nil
	}
	runs = slices.DeleteFunc(runs, func(run []int) bool { return len(run) < 2 })
	slices.SortStableFunc(runs, func(a, b []int) int { return len(b) - len(a) })
	return runs
}

// Place returns the components, and for each of their nodes a point in the unit square.
// It takes time in the square of the largest component.
func Place(nodes int, links [][2]int) (components [][]int, points [][2]float64) {
	neighbours := make([][]int, nodes)
	for _, link := range links {
		neighbours[link[0]], neighbours[link[1]] = append(neighbours[link[0]], link[1]), append(neighbours[link[1]], link[0])
	}
	components, points = Order(nodes, links), make([][2]float64, nodes)
	sizes := make([][2]float64, len(components))
	for c, members := range components {
		relax(members, neighbours, points)
		sizes[c] = fit(members, points, min(0.4, 0.1*float64(len(components))))
	}
	corners, whole := pack(sizes)
	side := max(whole[0], whole[1])
	for c, members := range components {
		for _, j := range members {
			for axis := range 2 {
				points[j][axis] = (points[j][axis] + corners[c][axis] + (side-whole[axis])/2) / side
			}
			points[j][1] = 1 - points[j][1] // the largest goes at the top
		}
	}
	return components, points
}

// relax sets each pair of nodes about as far apart as they are in links, by stochastic
// descent on the stress (Zheng, Pawar and Goodman 2019).
func relax(members []int, neighbours [][]int, points [][2]float64) {
	const passes, lastStep = 40, 0.02
	type pair struct {
		a, b     int
		distance float64
	}
	var pairs []pair
	random, farthest := rand.New(rand.NewPCG(1, 1)), 1.0
	for _, from := range members {
		points[from] = [2]float64{random.Float64(), random.Float64()}
		hops := map[int]float64{from: 0}
		for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
			for _, to := range neighbours[queue[0]] {
				if _, seen := hops[to]; !seen {
					hops[to], queue = hops[queue[0]]+1, append(queue, to)
					if farthest = max(farthest, hops[to]); from < to {
						pairs = append(pairs, pair{from, to, math.Pow(hops[to], 0.85)}) // so that a long chain curls up
					}
				}
			}
		}
	}
	for pass := range passes {
		step := farthest * farthest * math.Pow(lastStep/(farthest*farthest), float64(pass)/(passes-1))
		random.Shuffle(len(pairs), func(i, k int) { pairs[i], pairs[k] = pairs[k], pairs[i] })
		for _, p := range pairs {
			a, b := &points[p.a], &points[p.b]
			dx, dy := a[0]-b[0], a[1]-b[1]
			length := math.Sqrt(dx*dx+dy*dy) + 1e-9
			move := min(1, step/(p.distance*p.distance)) * (length - p.distance) / (2 * length)
			a[0], a[1], b[0], b[1] = a[0]-move*dx, a[1]-move*dy, b[0]+move*dx, b[1]+move*dy
		}
	}
}

// fit moves a component into a box at the origin, with a margin, and returns the box's size.
func fit(members []int, points [][2]float64, margin float64) (size [2]float64) {
	for axis := range 2 {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, j := range members {
			lo, hi = min(lo, points[j][axis]), max(hi, points[j][axis])
		}
		for _, j := range members {
			points[j][axis] += margin - lo
		}
		size[axis] = hi - lo + 2*margin
	}
	return size
}

// pack sets boxes in rows, widening those until the whole is no taller than they are long.
func pack(sizes [][2]float64) (corners [][2]float64, whole [2]float64) {
	corners = make([][2]float64, len(sizes))
	for width := 1.0; ; width *= 1.05 {
		var at [2]float64
		whole = [2]float64{}
		for c, size := range sizes {
			if at[0] > 0 && at[0]+size[0] > width {
				at = [2]float64{0, whole[1]}
			}
			corners[c] = at
			at[0] += size[0]
			whole = [2]float64{max(whole[0], at[0]), max(whole[1], at[1]+size[1])}
		}
		if whole[1] <= width && whole[0] <= width {
			return corners, whole
		}
	}
}
