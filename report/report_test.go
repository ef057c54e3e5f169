package report

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/modelfile"
	"github.com/riata-solver/riata/pursuit"
)

// checkPage checks a page's figures and a phrase in it, and that it is clean and repeatable.
func checkPage(t *testing.T, r *Report, figures, phrase string) {
	t.Helper()
	page := pageOf(t, r)
	if got := strings.Join(r.Figures(), " "); got != figures || strings.Count(page, "<svg") != len(r.Figures()) {
		t.Errorf("the figures are %q, want %q", got, figures)
	}
	if !strings.Contains(page, phrase) {
		t.Errorf("the page lacks %q", phrase)
	}
	if fault := regexp.MustCompile(`NaN|[+-]Inf|%!|ZgotmplZ|<img|<script>alert`).FindString(page); fault != "" {
		t.Errorf("the page has %q", fault)
	}
	if page != pageOf(t, r) {
		t.Error("the page differs between runs")
	}
}

func TestEveryKindOfRegression(t *testing.T) {
	type (
		options   = riata.Options
		selection = riata.Selection
	)
	const rest = " coefficients predicted residuals gap"
	for name, c := range map[string]struct {
		options         options
		selection       *selection
		figures, phrase string
	}{
		"gaussian":      {options{}, &selection{}, "path cv" + rest, "a fit that left it out"},
		"binomial":      {options{Family: riata.Binomial}, &selection{Measure: riata.AUC}, "path cv coefficients roc calibration gap", "odds ratio"},
		"multinomial":   {options{Family: riata.Multinomial}, &selection{}, "path cv coefficients confusion roc gap", "class 2: AUC"},
		"gamma":         {options{Family: riata.Gamma}, &selection{}, "path cv" + rest, "mean ratio"},
		"poisson":       {options{Family: riata.Poisson}, &selection{}, "path cv" + rest, "Deviance residual"},
		"cox":           {options{Family: riata.Cox}, &selection{}, "path cv coefficients survival brier calibration gap", "high risk (40 rows)"},
		"bare path":     {options{}, nil, "path explained gap", "(step 20 of 20):"},
		"one lambda":    {options{Lambdas: []float64{0.1}}, &selection{}, "coefficients predicted residuals", "flatters"},
		"down to 0":     {options{Lambdas: []float64{1, 0.1, 0}}, &selection{}, "path cv" + rest, "λ = 0 (step 3 of 3"},
		"empty":         {options{Lambdas: []float64{100}}, &selection{}, "predicted residuals", "No predictor is selected"},
		"empty path":    {options{Lambdas: []float64{100, 50}}, nil, "path explained gap", "No predictor enters"},
		"criterion":     {options{}, &selection{Rule: riata.BIC}, "path criterion" + rest, ">BIC</text>"},
		"tuned":         {options{Penalty: riata.ElasticNet}, &selection{Alphas: []float64{0.2, 0.9}}, "path cv tuning" + rest, "alpha 0.2: "},
		"leave one out": {options{Penalty: riata.Ridge}, &selection{LeaveOneOut: true}, "path cv" + rest, "leave-one-out"},
		"not converged": {options{Family: riata.Binomial, MaxIterations: 1}, nil, "path explained gap", `class="warning"`},
	} {
		t.Run(name, func(t *testing.T) {
			if c.options.Family == "" {
				c.options.Family = riata.Gaussian
			}
			if c.options.Lambdas == nil {
				c.options.LambdaCount = 20
			}
			checkPage(t, reportOn(t, fitted(t, simulate(t, c.options.Family), c.options, c.selection)), c.figures, c.phrase)
		})
	}
}

func TestSeveralResponses(t *testing.T) {
	for count, phrase := range map[int]string{2: ">y2</text>", 9: "for 7 of 9 responses"} {
		data := simulate(t, riata.Gaussian)
		data.Y, data.Responses = nil, slices.Repeat([][]float64{data.Y}, count)
		file := fitted(t, data, riata.Options{LambdaCount: 10}, &riata.Selection{})
		checkPage(t, reportOn(t, file), "path cv coefficients predicted residuals gap", phrase)
	}
}

func chartOf(t *testing.T, r *Report, name string) *chart.Chart {
	t.Helper()
	charts, err := r.charts([]string{name})
	check(t, err)
	return charts[0]
}

func TestPathFiguresHoldTheModel(t *testing.T) {
	file := fitted(t, simulate(t, riata.Gaussian), riata.Options{LambdaCount: 20}, &riata.Selection{Rule: riata.OneStandardError})
	r, model := reportOn(t, file), file.Regression.Model
	paths, cv := chartOf(t, r, "path"), chartOf(t, r, "cv")
	if len(paths.Series) != len(columnNames) {
		t.Fatalf("there are %d curves", len(paths.Series))
	}
	for _, s := range paths.Series {
		j, curve := slices.Index(columnNames, s.Label), s.Lines[0]
		for i, p := range curve {
			k := 20 - len(curve) + i
			if want := (chart.Point{X: model.Path.Solutions[k].Lambda, Y: model.Path.Coefficients(k)[j] * model.Path.Deviations[j]}); p != want {
				t.Errorf("%s passes through %v, want %v", s.Label, p, want)
			}
		}
	}
	for k, bar := range cv.Series[0].Lines {
		if mean, se := model.CV.Mean[k], model.CV.SE[k]; cv.Series[1].Dots[k].Y != mean || bar[0].Y != mean-se || bar[1].Y != mean+se {
			t.Errorf("the bar at step %d is %v, want %v ± %v", k, bar, mean, se)
		}
	}
	for _, c := range []*chart.Chart{paths, cv} {
		if dashed := slices.IndexFunc(c.Rules, func(r chart.Rule) bool { return r.Dash == chart.Dashed }); c.Rules[dashed].At != model.Solution().Lambda {
			t.Errorf("the choice is marked at %v, want %v", c.Rules[dashed].At, model.Solution().Lambda)
		}
	}
}

// denseModel has every coefficient non-zero and rough at every lambda, which no drawing can simplify.
func denseModel(features, outputs, steps int) *modelfile.File {
	random := rand.New(rand.NewPCG(3, 4))
	noise := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return values
	}
	path := &riata.Path{Family: riata.Gaussian, Penalty: riata.Ridge, Features: features, Outputs: outputs, Deviations: slices.Repeat([]float64{1}, features)}
	index := make([]int, features)
	for j := range index {
		index[j] = j
	}
	for k := range steps {
		path.Solutions = append(path.Solutions, riata.Solution{Lambda: math.Pow(1e-3, float64(k)/float64(steps)), Intercept: noise(outputs), Index: index, Value: noise(features * outputs)})
	}
	cells := modelfile.MaxSampleRows * outputs
	return &modelfile.File{Regression: &modelfile.Regression{
		Model:    &riata.Model{Path: path, Selected: 1, Rule: riata.MinError, CV: &riata.CrossValidation{Mean: noise(steps), SE: noise(steps), Min: 1}},
		Encoding: dataset.NumericEncoding(nil, features), Sample: &modelfile.Sample{Observed: noise(cells), Link: noise(cells)},
	}}
}

func TestLargeModelsStayUnderTwoMegabytes(t *testing.T) {
	for _, c := range [][3]int{{50_000, 1, 100}, {500, 8, 100}, {100, 1, 3000}} {
		page := pageOf(t, reportOn(t, denseModel(c[0], c[1], c[2])))
		t.Logf("%d predictors, %d outputs and %d lambdas take %d bytes", c[0], c[1], c[2], len(page))
		if len(page) >= 2e6 || !strings.Contains(page, "The shaded band holds") || !strings.Contains(page, "are listed; the model has them all") {
			t.Errorf("the page for %v is too large, or does not say what it leaves out", c)
		}
	}
}

func TestComparison(t *testing.T) {
	c, err := riata.Compare(t.Context(), simulate(t, riata.Gaussian), riata.Options{Lambdas: []float64{0.1}, MaxIterations: 30})
	check(t, err)
	r, err := ForComparison(c)
	check(t, err)
	checkPage(t, r, "iterations time ranking", "gradient-fixed (iteration limit)")
	pens := map[chart.Pen]bool{}
	for _, solver := range riata.Solvers() {
		pens[solverPen(solver)] = true
	}
	if len(pens) != len(riata.Solvers()) {
		t.Errorf("%d solvers share %d pens", len(riata.Solvers()), len(pens))
	}
}

func TestCompletion(t *testing.T) {
	m := complete.Matrix{Rows: 20, Columns: 15}
	for at := range m.Rows * m.Columns {
		if i, j := at/m.Columns, at%m.Columns; at%4 > 0 {
			m.Cells = append(m.Cells, complete.Cell{Row: i, Column: j, Value: math.Sin(float64(i)) * math.Cos(float64(j))})
		}
	}
	for figures, lambdas := range map[string][]float64{"validation spectrum": {2, 1, 0.5}, "spectrum": {1}, "": {1000}} {
		model, err := complete.Fit(t.Context(), m, complete.Options{Lambdas: lambdas})
		check(t, err)
		checkPage(t, reportOn(t, &modelfile.File{Completion: &modelfile.Completion{Model: model}}), figures, "of a 20 by 15 matrix")
	}
}

func TestLongSignalKeepsItsSpikes(t *testing.T) {
	x := make([]float64, 1_000_003)
	x[0], x[1], x[len(x)-1] = 3, -2, 1e-3
	r, err := ForPursuit(&pursuit.Result{X: x, Converged: true})
	check(t, err)
	checkPage(t, r, "signal", "of every 1000 entries")
	if got, want := chartOf(t, r, "signal").Series[0].Dots, []chart.Point{{X: 2, Y: -2}, {X: 1, Y: 3}, {X: 1_000_003, Y: 1e-3}}; !slices.Equal(got, want) {
		t.Errorf("the stems are %v, want %v", got, want)
	}
}

func TestFigureFilesAreRepeatable(t *testing.T) {
	r := reportOn(t, fitted(t, simulate(t, riata.Gaussian), riata.Options{LambdaCount: 10}, nil))
	for format, magic := range map[Format]string{SVG: "<svg ", PNG: "\x89PNG", PDF: "%PDF-"} {
		var first, second bytes.Buffer
		check(t, errors.Join(r.WriteFigure(&first, format, "path"), r.WriteFigure(&second, format, "path")))
		if !bytes.HasPrefix(first.Bytes(), []byte(magic)) || !bytes.Equal(first.Bytes(), second.Bytes()) {
			t.Errorf("the %s file is of another kind, or differs between runs", format)
		}
	}
	if missing, err := r.MissingGlyphs("path", "gap"); missing != "年龄" || err != nil {
		t.Errorf("the missing glyphs are %q, with error %v", missing, err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestErrors(t *testing.T) {
	r := reportOn(t, fitted(t, simulate(t, riata.Gaussian), riata.Options{LambdaCount: 10}, nil))
	failure := func(_ *Report, err error) error { return err }
	for _, c := range []struct {
		err  error
		want string
	}{
		{failure(ForModel(nil)), "no model"},
		{failure(ForModel(&modelfile.File{Regression: &modelfile.Regression{}})), "path is missing"},
		{failure(ForComparison(&riata.Comparison{})), "no runs"},
		{failure(ForPursuit(nil)), "no signal"},
		{r.WriteFigure(io.Discard, SVG, "cv"), `no figure "cv", only path, explained and gap`},
		{r.WriteFigure(io.Discard, SVG), "no figure is named"},
		{r.WriteFigure(io.Discard, "gif", "path"), `"gif" is not`},
		{new(Report).WriteFigure(io.Discard, SVG, "path"), "no figures"},
		{r.WriteHTML(fullDisk{}), "disk is full"},
		{r.WriteFigure(fullDisk{}, SVG, "gap"), "disk is full"},
		{r.WriteFigure(fullDisk{}, PNG, "gap"), "disk is full"},
		{r.WriteFigure(fullDisk{}, PDF, "gap"), "disk is full"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got the error %v, want %q", c.err, c.want)
		}
	}
}
