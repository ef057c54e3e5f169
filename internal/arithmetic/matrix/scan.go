package matrix

// Scan estimates z_j'run for every column: the true value is within slack[j] of
// estimate[j]. Columns marked in skip, which may be nil, need not be estimated.
func (v *View) Scan(run []float64, skip []bool, estimate, slack []float64) {
	if v.sketch != nil {
		v.sketch.scan(run, estimate, slack)
		return
	}
	v.algebra.scan(v, run, skip, estimate, slack)
}

// ScanSome is Scan for the listed columns alone.
func (v *View) ScanSome(run []float64, list []int, estimate, slack []float64) {
	switch {
	case len(list) == 0:
	case v.sketch != nil:
		v.sketch.scanSome(run, list, estimate, slack)
	default:
		v.algebra.scanSome(v, run, list, estimate, slack)
		v.source.countRead(len(list))
	}
}
