package matrix

import "maps"

// Alone returns a view like v, and with the same columns, for another goroutine to use
// with no team. v must not be in use during the call.
func (v *View) Alone() *View {
	alone := &View{Rows: v.Rows, Cols: v.Cols, Weights: v.Weights, Mean: v.Mean, Deviation: v.Deviation, Scale: v.Scale,
		source: v.source, algebra: v.algebra, scaled: v.scaled, centred: maps.Clone(v.centred)}
	if v.sketch != nil {
		alone.sketch = &sketchScanner{sketch: v.source.sketch, view: alone}
	}
	return alone
}
