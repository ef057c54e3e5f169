package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/modelfile"
)

const hostile = `</script></svg><img src=x onerror="alert(1)"><script>alert(2)</script><!--`

var columnNames = []string{hostile, "年龄", "Δ ширина", "a&b", "noise"}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// simulate draws 120 rows in which all columns but the last matter.
func simulate(t testing.TB, family riata.Family) riata.Data {
	const rows = 120
	random := rand.New(rand.NewPCG(1, 2))
	var data riata.Data
	var values []float64
	for range rows {
		eta := 0.5 * random.NormFloat64()
		for j, coefficient := range []float64{1, -0.7, 0.4, 0.2, 0} {
			x := random.NormFloat64()
			values, eta = append(values, x*float64(j+1)), eta+coefficient*x
		}
		data.Y = append(data.Y, map[riata.Family]float64{
			riata.Gaussian:    3 + eta,
			riata.Binomial:    min(1, max(0, math.Ceil(eta))),
			riata.Multinomial: min(2, max(0, math.Round(eta+1))),
			riata.Poisson:     math.Floor(math.Exp(eta)),
			riata.Gamma:       math.Exp(eta),
			riata.Cox:         random.ExpFloat64() / math.Exp(eta),
		}[family])
		if family == riata.Cox {
			data.Events = append(data.Events, random.IntN(4) > 0)
		}
	}
	var err error
	data.X, err = design.RowMajor(rows, len(columnNames), values)
	check(t, err)
	return data
}

// fitted fits the data, or only their path if selection is nil.
func fitted(t testing.TB, data riata.Data, options riata.Options, selection *riata.Selection) *modelfile.File {
	t.Helper()
	r := &modelfile.Regression{Model: new(riata.Model), Encoding: dataset.NumericEncoding(columnNames, len(columnNames))}
	var err error
	if selection == nil {
		r.Model.Path, err = riata.FitPath(t.Context(), data, options)
	} else {
		r.Model, err = riata.Fit(t.Context(), data, options, *selection)
		check(t, err)
		r.Sample, err = modelfile.NewSample(r.Model, data)
	}
	check(t, err)
	return &modelfile.File{Regression: r, Command: hostile, Notes: []string{hostile}, Source: modelfile.Source{Name: hostile}}
}

func reportOn(t testing.TB, file *modelfile.File) *Report {
	t.Helper()
	r, err := ForModel(file)
	check(t, err)
	return r
}

func pageOf(t testing.TB, r *Report) string {
	t.Helper()
	var page strings.Builder
	check(t, r.WriteHTML(&page))
	return page.String()
}
