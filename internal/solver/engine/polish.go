package engine

// Up to polishedCells, a further Newton step costs microseconds. A tolerance looser
// than polishedTolerance is a wish for a rough answer.
const polishedCells, polishedTolerance = 1 << 12, 1e-7

// polishes reports whether to go on past the tolerance while digits come quickly. The
// gap is quadratic in the error of the coefficients, so at 1e-7 two routes to the same
// solution may differ in the fourth digit. For a quadratic loss the last step is exact.
// At the top of a path it would only let rounding bring a column in.
func (s *Solver) polishes(lambda float64) bool {
	x, below := s.problem.X, lambda < s.lambdaMax*(1-polishedTolerance)
	return below && x.Rows*x.Cols <= polishedCells && s.settings.Tolerance <= polishedTolerance && !s.problem.Quadratic()
}
