package conformance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/shareddata"
)

// A sample has a response for every family; see testdata/samples.py.
type sample struct {
	X, Responses                                  [][]float64
	Gaussian, Binomial, Poisson, Multinomial, Cox []float64
	Weights, Offset                               []float64
	Events                                        []bool
	Folds                                         []int
}

// An oracle is a problem and whatever another solver found for it.
type oracle struct {
	Name    string
	Options riata.Options

	Sample                    string
	Weighted, Offset, Several bool

	File         string // a public data set, in place of Sample
	Target, Drop []string

	Intercepts, Coefficients [][]float64
	Objectives, Losses       []float64
	LambdaMax, Theta         float64
	Loss, Lambda             float64 // of the constrained form

	Measure  riata.Measure
	Mean, SE []float64
	Min      int
	OneSE    int
}

var jsonKey = regexp.MustCompile(`"\w+":`)

func load[T any](t *testing.T, file string) (value T) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", file))
	must(t, err)
	// Without its underscores, a key such as no_intercept matches its field.
	text = jsonKey.ReplaceAllFunc(text, func(key []byte) []byte { return bytes.ReplaceAll(key, []byte("_"), nil) })
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	must(t, decoder.Decode(&value))
	return value
}

func (o oracle) problem(s sample) problem {
	p := problem{x: s.X, Options: o.Options}
	p.Y = map[riata.Family][]float64{
		"": s.Gaussian, riata.Gaussian: s.Gaussian, riata.Binomial: s.Binomial,
		riata.Poisson: s.Poisson, riata.Multinomial: s.Multinomial, riata.Cox: s.Cox,
		riata.Gamma: s.Cox, riata.Huber: s.Gaussian, riata.Quantile: s.Gaussian,
		riata.Tweedie: tabulate(len(s.Cox), func(i int) float64 { return s.Poisson[i] * s.Cox[i] / 8 }),
		riata.NegBin:  tabulate(len(s.Cox), func(i int) float64 { return s.Cox[i] - 1 }),
	}[p.Family]
	if o.Several {
		p.Y, p.Responses = nil, s.Responses
	}
	if p.Family == riata.Cox {
		p.Events = s.Events
	}
	if o.Weighted {
		p.Weights = s.Weights
	}
	if o.Offset {
		p.Offset = s.Offset
	}
	return p
}

// forOracles runs a test on every case of a file, in every storage.
func forOracles(t *testing.T, file string, test func(t *testing.T, o oracle, p problem)) {
	samples := load[map[string]sample](t, "samples.json")
	for _, o := range load[[]oracle](t, file) {
		for _, s := range storages {
			p := o.problem(samples[o.Sample])
			p.storage = s
			t.Run(fmt.Sprintf("%s/%s/%s", file, o.Name, s), func(t *testing.T) { test(t, o, p) })
		}
	}
}

var pathFiles = []string{"glmnet.json", "sklearn.json", "skglm.json", "survival.json", "glum.json", "glmnet_amounts.json", "skglm_huber.json"}

// The other solvers' answers must pass the reference, or it is not to be trusted.
func TestReferenceAcceptsOtherSolversAndRejectsANudge(t *testing.T) {
	t.Parallel()
	for _, file := range pathFiles {
		forOracles(t, file, func(t *testing.T, o oracle, p problem) {
			r := newReference(t, p)
			worst := func(k int, beta []float64) (worst float64) {
				gradient := r.gradient(r.link(o.Intercepts[k], beta))
				for _, b := range r.blocks {
					worst = max(worst, r.violation(b, p.Lambdas[k], beta, r.standardize(beta), gradient))
				}
				return worst
			}
			for k, beta := range o.Coefficients {
				near(t, fmt.Sprint("the violation at ", k), worst(k, beta), 0, 1e-7)
				if nudged := floats.AddTo(slices.Clone(beta), beta, slices.Repeat([]float64{-0.01}, len(beta))); !(worst(k, nudged) >= 1e-4) {
					t.Fatalf("a nudged solution %d passes", k)
				}
			}
		})
	}
}

func TestPathsMatchOtherSolvers(t *testing.T) {
	t.Parallel()
	for _, file := range pathFiles {
		forOracles(t, file, func(t *testing.T, o oracle, p problem) {
			p.Tolerance = 1e-12
			path, r := p.solve(t), newReference(t, p)
			for k, s := range path.Solutions {
				want := o.Coefficients[k]
				objective := real(r.loss(r.link(o.Intercepts[k], want))) + r.penalty(s.Lambda, r.standardize(want))
				near(t, fmt.Sprint("the objective at ", k), s.Objective, objective, 1e-10*objective)
				near(t, fmt.Sprint("the distance between coefficients at ", k), floats.Distance(path.Coefficients(k), want, 2), 0, 1e-5)
				near(t, fmt.Sprint("the distance between intercepts at ", k), floats.Distance(s.Intercept, o.Intercepts[k], 2), 0, 1e-4)
			}
		})
	}
}

func TestConvexPenaltiesMatchCvxpy(t *testing.T) {
	t.Parallel()
	forOracles(t, "cvxpy.json", func(t *testing.T, o oracle, p problem) {
		path := p.path(t)
		checkConverged(t, path)
		if p.Bound != nil {
			checkBound(t, o, p, path)
		} else if !p.Orthonormalize {
			newReference(t, p).checkReport(t, path)
		}
		for k, want := range o.Objectives {
			near(t, fmt.Sprint("the objective at ", k), path.Solutions[k].Objective, want, 1e-7*want)
		}
	})
}

func checkBound(t *testing.T, o oracle, p problem, path *riata.Path) {
	t.Helper()
	s, r := path.Solutions[0], newReference(t, p)
	beta := path.Coefficients(0)
	near(t, "the loss", real(r.loss(r.link(s.Intercept, beta))), o.Loss, 1e-7*o.Loss)
	near(t, "the equivalent lambda", s.Lambda, o.Lambda, 1e-3*o.Lambda+1e-8)
	size := r.penalty(1, r.standardize(beta))
	if p.Penalty == riata.Ridge {
		size *= 2
	}
	if !(size <= *p.Bound*(1+1e-12)) {
		t.Fatalf("the coefficients have size %.15g, over the bound %g", size, *p.Bound)
	}
}

func TestCrossValidationMatchesGlmnet(t *testing.T) {
	t.Parallel()
	folds := load[map[string]sample](t, "samples.json")["tall"].Folds
	forOracles(t, "glmnet_cv.json", func(t *testing.T, o oracle, p problem) {
		p.Tolerance = 1e-12
		model := p.model(t, riata.Selection{Rule: riata.OneStandardError, Measure: o.Measure, FoldOf: folds})
		for k, mean := range o.Mean {
			near(t, fmt.Sprint("the mean at ", k), model.CV.Mean[k], mean, 1e-5*mean)
			near(t, fmt.Sprint("the standard error at ", k), model.CV.SE[k], o.SE[k], 1e-5*mean)
		}
		if model.CV.Min != o.Min || model.CV.OneSE != o.OneSE || model.Selected != o.OneSE {
			t.Fatalf("the rules chose %d and %d and selected %d, want %d and %d", model.CV.Min, model.CV.OneSE, model.Selected, o.Min, o.OneSE)
		}
	})
}

func readPublic(t *testing.T, file string, family riata.Family, target, drop []string) riata.Data {
	t.Helper()
	read, err := dataset.Read(t.Context(), shareddata.Path(t, file), dataset.Options{Target: target, Drop: drop})
	must(t, err)
	data := riata.Data{X: read.X, Y: read.Targets[0].Values}
	switch {
	case family == riata.Multinomial:
		floats.AddConst(-floats.Min(data.Y), data.Y)
	case family == riata.Cox:
		data.Events = tabulate(len(data.Y), func(i int) bool { return read.Targets[1].Values[i] == 1 })
	case len(target) > 1:
		data.Y, data.Responses = nil, tabulate(len(target), func(k int) []float64 { return read.Targets[k].Values })
	}
	return data
}

func TestPublicDataMatchOtherSolvers(t *testing.T) {
	for i, o := range slices.Concat(load[[]oracle](t, "glmnet_public.json"), load[[]oracle](t, "adelie_public.json")) {
		if !sampled(i) {
			continue
		}
		t.Run(o.Name, func(t *testing.T) {
			t.Parallel()
			data := readPublic(t, o.File, o.Options.Family, o.Target, o.Drop)
			path, err := riata.FitPath(t.Context(), data, o.Options)
			must(t, err)
			checkConverged(t, path)
			for k, want := range o.Objectives {
				near(t, fmt.Sprint("the objective at ", k), path.Solutions[k].Objective, want, 1e-7*want)
				near(t, fmt.Sprint("the loss at ", k), path.Solutions[k].Loss, o.Losses[k], 1e-3*want)
			}
			o.Options.Lambdas, o.Options.LambdaCount, o.Options.LambdaMinRatio = nil, 2, 0.9
			path, err = riata.FitPath(t.Context(), data, o.Options)
			must(t, err)
			near(t, "the largest lambda", path.Solutions[0].Lambda, o.LambdaMax, 1e-7*o.LambdaMax)
		})
	}
}
