package conformance

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata"
)

func TestConstantColumnsChangeNothing(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Weights = tabulate(p.rows(), func(i int) float64 { return float64((i+1)%7) / 3 })
		padded := p.withColumn(func(int) float64 { return 0 }).withColumn(func(int) float64 { return 0.1 })
		padded = padded.withColumn(func(i int) float64 { // constant on the rows of positive weight
			if p.Weights[i] > 0 {
				return 1e8 / 3
			}
			return float64(i)
		})
		sameFit(t, padded.solve(t), p.path(t), change{})
	})
}

// checkFolds fails unless each fold's score is that of a fit to the other rows alone.
func checkFolds(t *testing.T, p problem, selection riata.Selection) {
	t.Helper()
	model := p.model(t, selection)
	for fold, scores := range model.CV.FoldScores {
		held := slices.DeleteFunc(upTo(p.rows()), func(i int) bool { return selection.FoldOf[i] != fold })
		kept := slices.DeleteFunc(upTo(p.rows()), func(i int) bool { return selection.FoldOf[i] == fold })
		path, test := p.withRows(kept).at(lambdasOf(model.Path)...).path(t), p.withRows(held).data(t)
		for k, score := range scores {
			want, err := path.Score(k, test, model.CV.Measure)
			must(t, err)
			near(t, fmt.Sprintf("fold %d's score at %d", fold, k), score, want, max(1e-4*want, 1e-16)) // the second for a fold that is fitted exactly
		}
	}
	if len(model.CV.FoldScores) != slices.Max(selection.FoldOf)+1 {
		t.Fatalf("there are scores for %d folds", len(model.CV.FoldScores))
	}
}

func TestColumnsConstantWithinAFold(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		selection := threeFolds(p)
		if p.Family == riata.Cox { // a fold's deviance also depends on the other rows
			selection.Measure = riata.Concordance
		}
		for _, level := range []float64{0, 0.1} {
			p = p.withColumn(func(i int) float64 {
				if selection.FoldOf[i] == 0 {
					return math.Sin(level + float64(i))
				}
				return level
			})
		}
		checkFolds(t, p, selection)
	})
}

func TestAColumnOfOnesIsAPredictorWithoutAnIntercept(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.at(0).solve(t).Solutions[0]
		ones := p.withColumn(func(int) float64 { return 1 })
		ones.NoIntercept = true
		ones.solve(t)
		near(t, "the loss", ones.at(0).solve(t).Solutions[0].Loss, want.Loss, 1e-9*want.Loss)
	}, isTall, problem.hasIntercept)
}

func checkNullModel(t *testing.T, path *riata.Path) {
	t.Helper()
	checkConverged(t, path)
	for _, s := range path.Solutions {
		if len(s.Index) > 0 {
			t.Fatalf("columns %v are used at lambda %g", s.Index, s.Lambda)
		}
	}
	if len(path.Solutions) == 0 || len(path.Notes) == 0 {
		t.Fatalf("there are %d solutions and the notes are %q", len(path.Solutions), path.Notes)
	}
}

func TestEveryColumnConstant(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for i := range p.x {
			p.x[i] = tabulate(p.columns(), func(j int) float64 { return float64(j) / 10 })
		}
		checkNullModel(t, p.solve(t))
		checkNullModel(t, p.model(t, threeFolds(p)).Path)
	})
}

func hasNumericResponse(p problem) bool { return !p.hasClasses() && p.Family != riata.Cox }

func TestConstantResponse(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for _, y := range p.gaussianResponses() {
			copy(y, slices.Repeat([]float64{0.3}, len(y)))
		}
		for _, q := range []problem{p, p.at(1, 0.01, 0)} {
			model := q.model(t, threeFolds(p))
			checkNullModel(t, model.Path)
			fitted, err := model.Predict(p.data(t).X)
			must(t, err)
			near(t, "the prediction", fitted[0], 0.3, 1e-14)
		}
	}, hasNumericResponse)
}

func TestResponseConstantInATrainingFold(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		selection := threeFolds(p)
		for _, y := range p.gaussianResponses() {
			for i, fold := range selection.FoldOf {
				if fold != 0 {
					y[i] = 0.3
				}
			}
		}
		checkFolds(t, p, selection)
		const want = "in 1 of the 3 cross-validation fits, the response is constant, so the model has the intercept alone"
		if notes := p.model(t, selection).Path.Notes; !slices.Contains(notes, want) {
			t.Fatalf("the notes are %q", notes)
		}
	}, hasNumericResponse)
}

func TestRepeatedColumns(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		last := p.columns()
		p = p.withColumns(append(upTo(last), 0, 0, 1)).withColumn(func(i int) float64 { return -2 * p.x[i][2] })
		path := p.solve(t)
		identical(t, p.path(t), path)
		for k := range path.Solutions {
			if beta := path.Coefficients(k); p.Penalty == riata.Ridge {
				near(t, "a copy's coefficient", beta[last*path.Outputs], beta[0], 1e-6*floats.Norm(beta, 2))
			}
		}
	}, not(problem.needsInitialFit))
}

func TestFullSetsOfDummies(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for i, row := range p.x {
			copy(row[2:], []float64{0, 0, 0})
			row[2+i/3%3] = 1
		}
		p.LambdaMinRatio = 1e-3
		p.solve(t)
		if isTall(p) {
			p.at(0).solve(t)
		}
	}, not(problem.needsInitialFit))
}

// With no least-squares fit to reproduce, only the solver's own certificate can be checked.
func TestInitialFitsOnDependentColumns(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for _, q := range []problem{p.withColumns([]int{0, 1, 2, 0, 3, 0}), p.withRows(upTo(6))} {
			path := q.path(t)
			checkConverged(t, path)
			if last := path.Solutions[len(path.Solutions)-1]; !(last.Loss < path.NullLoss) {
				t.Fatalf("the path ends with loss %g, and starts with %g", last.Loss, path.NullLoss)
			}
		}
	}, problem.needsInitialFit)
}

func TestMoreCandidatesThanRows(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.LambdaCount, p.LambdaMinRatio, p.Tolerance = 8, 1e-4, 0
		p.solve(t)
	}, not(isTall))
}

func TestNearlyCollinearColumns(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for _, row := range p.x {
			row[4], row[5] = row[0]+1e-4*row[4], row[1]-row[2]+1e-7*row[5]
		}
		p.LambdaMinRatio, p.Tolerance = 1e-3, 0
		p.solve(t)
	}, not(problem.needsInitialFit))
}

func TestDependentPublicDataAreCertified(t *testing.T) {
	for _, c := range []struct {
		file, target string
		ratio        float64
	}{{"gasoline.csv", "octane", 1e-4}, {"mice.csv.gz", "bmi", 0.3}} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			data := readPublic(t, c.file, riata.Gaussian, []string{c.target}, nil)
			fit := func(threads int) *riata.Path {
				path, err := riata.FitPath(t.Context(), data, riata.Options{LambdaCount: 20, LambdaMinRatio: c.ratio, Threads: threads})
				must(t, err)
				return path
			}
			path := fit(1)
			checkConverged(t, path)
			identical(t, fit(3), path)
		})
	}
}

// ridgeClosedForm solves the least-squares problem [Z; sqrt(n lambda) I] b = [y - mean; 0] by QR.
func ridgeClosedForm(t *testing.T, r *reference, y []float64, lambda float64) []float64 {
	t.Helper()
	n, p := r.rows(), r.columns()
	z, target := mat.NewDense(n+p, p, nil), mat.NewVecDense(n+p, nil)
	z.Apply(func(i, j int, _ float64) float64 {
		if i < n {
			return (r.x[i][j] - r.means[j]) / r.scale(j)
		}
		return 0
	}, z)
	for j := range p {
		z.Set(n+j, j, math.Sqrt(float64(n)*lambda))
	}
	for i := range n {
		target.SetVec(i, y[i]-floats.Dot(r.shares, y))
	}
	var b mat.VecDense
	must(t, b.SolveVec(z, target))
	return b.RawVector().Data
}

func checkClosedForm(t *testing.T, p problem) {
	t.Helper()
	p.Tolerance = 0
	path, r := p.solve(t), newReference(t, p)
	for k, s := range path.Solutions {
		got := r.standardize(path.Coefficients(k))
		for output, y := range p.gaussianResponses() {
			want := ridgeClosedForm(t, r, y, s.Lambda)
			for j, value := range want {
				near(t, fmt.Sprintf("coefficient %d at lambda %g", j, s.Lambda), got[j*path.Outputs+output], value, 1e-9*floats.Norm(want, 2))
			}
		}
	}
}

func TestLambdaZeroIsUnpenalized(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.at(0.1, 0).solve(t)
		if p.isGaussian() {
			checkClosedForm(t, p.at(0))
		}
	}, isTall)
}

func TestLambdaZeroInterpolatesWideData(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		path := p.at(0).solve(t)
		near(t, "the loss", path.Solutions[0].Loss, 0, 1e-14*path.NullLoss)
	}, problem.isGaussian, not(isTall))
}

func TestAlphaZeroIsRidge(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Penalty = riata.Ridge
		want := p.solve(t)
		p.Penalty, p.Alpha = riata.ElasticNet, new(0.0)
		sameFit(t, p.solve(t), want, change{})
		if p.isGaussian() {
			checkClosedForm(t, p.at(100, 1, 1e-3))
		}
	}, isLasso)
}

func TestOneColumn(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p = p.withColumns([]int{0})
		p.solve(t)
		p.model(t, riata.Selection{Folds: 2})
	}, isTall)
}

// isRefusal reports whether err is one of the library's accounts of bad input.
func isRefusal(err error) bool {
	return errors.As(err, new(*riata.DataError)) || errors.As(err, new(*riata.OptionError)) || errors.As(err, new(*riata.ClassError))
}

func TestTinySamplesAreFittedOrRefused(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Tolerance = 0
		for _, rows := range []int{1, 2, 3, 6} {
			tiny := p.withRows(upTo(rows))
			if _, err := tiny.tryPath(t); !isRefusal(err) || rows == 6 {
				if tiny.needsInitialFit() || !tiny.isConvex() {
					must(t, err)
				} else {
					tiny.solve(t)
				}
			}
			for _, folds := range []int{0, 10} {
				if model, err := tiny.tryModel(t, riata.Selection{Folds: folds}); !isRefusal(err) {
					must(t, err)
					checkFinite(t, model)
				}
			}
		}
	})
}

func TestUnpenalizedCorrelatedColumns(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.PenaltyFactors = slices.Repeat([]float64{1}, p.columns())
		for range 4 {
			j := float64(p.columns())
			p = p.withColumn(func(i int) float64 { return p.x[i][0] + 0.01*math.Sin(j*float64(i*i)) })
			p.PenaltyFactors[p.columns()-1] = 0
		}
		best := p.solve(t)
		for _, s := range best.Solutions {
			// The garrote may hold even an unpenalized coefficient at 0, to keep its sign.
			if free := s.Index[max(0, len(s.Index)-4):]; p.Penalty != riata.Garrote && !slices.Equal(free, upTo(p.columns())[p.columns()-4:]) {
				t.Fatalf("lambda %g uses columns %v", s.Lambda, s.Index)
			}
		}
		rough := p.at(best.Solutions[4].Lambda)
		for _, rough.MaxIterations = range []int{1, 2, 5} {
			checkGaps(t, rough, rough.path(t), best.Solutions[4:])
		}
	}, func(p problem) bool { return isTall(p) || p.isGaussian() })
}

func TestLambdasOffTheGridAreSolved(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		top := p.path(t).Solutions[0].Lambda
		p.Tolerance = 0
		p.at(top*1e-5, top*1e6, top/2, top*1.01).solve(t)
		p.at(top * 1e-4).solve(t)
	})
}
