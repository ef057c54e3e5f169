package chart

import (
	"cmp"
	"slices"
)

// drawLabels names series in the right margin, each as near to the end of its line as the others allow.
func (l *layout) drawLabels(c canvas) {
	type label struct {
		Series
		y float64
	}
	var labels []label
	for _, s := range l.Series {
		if line := l.pixels(slices.Concat(s.Lines...)); s.Label != "" && len(line) > 0 {
			labels = append(labels, label{s, line[len(line)-1].Y})
		}
	}
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(a.y, b.y) })
	wanted := make([]float64, len(labels))
	for i, label := range labels {
		wanted[i] = label.y
	}
	for i, y := range spread(wanted, lineHeight, l.top+lineHeight/2, l.bottom-lineHeight/2) {
		s, tip := labels[i], l.right+leaderLength-3
		c.stroke([][]Point{{{l.right + 1.5, s.y}, {l.right + 4, s.y}, {tip - 4, y}, {tip, y}}}, Pen{Color: s.Color, Width: 1}, "")
		c.write(text{Point: Point{l.right + leaderLength, y + centred}, content: fit(s.Label, labelSize, nameRoom), size: labelSize, color: Ink})
	}
}

// spread moves increasing positions as little as it can, in least squares, to
// be gap apart and between low and high. Less i*gap, position i need only not
// decrease, so this is isotonic regression, by pooling adjacent violators.
func spread(wanted []float64, gap, low, high float64) (positions []float64) {
	type pool struct{ mean, size float64 }
	var pools []pool
	for i, position := range wanted {
		p := pool{position - float64(i)*gap, 1}
		for len(pools) > 0 && pools[len(pools)-1].mean > p.mean {
			last := pools[len(pools)-1]
			p = pool{(p.mean*p.size + last.mean*last.size) / (p.size + last.size), p.size + last.size}
			pools = pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		first := max(low, min(p.mean, high-float64(len(wanted)-1)*gap))
		for range int(p.size) {
			positions = append(positions, first+float64(len(positions))*gap)
		}
	}
	return positions
}
