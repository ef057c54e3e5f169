package dataset_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// libsvmLines returns rows whose first five columns are nearly full, and whose others are nearly empty.
func libsvmLines(rng *rand.Rand, rows int) []string {
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	labels := [][]string{{"+1", "-1"}, {"0.25", "3", "1e-3", "NA"}, {"cat", "dog", "", "", ""}}[rng.IntN(3)]
	values := [][]string{{"1"}, {"0.5", "-2", "0"}, {"0.1", "7", "-999"}, {"3", "4", "5", "6", "nan"}}[rng.IntN(4)]
	zeroAt, lines := rng.IntN(2*rows), make([]string, rows)
	for i := range lines {
		words := []string{fmt.Sprint("1:", 1+rng.IntN(3)), fmt.Sprint("2:", rng.NormFloat64())}
		for j := 3; j < 60; j++ {
			if j <= 5 && rng.IntN(j+2) > 2 || rng.IntN(20) == 0 {
				words = append(words, fmt.Sprint(j, ":", pick(values...)))
			}
		}
		if i == zeroAt {
			words = append(words, "0:1")
		}
		lines[i] = pick(labels...) + " " + strings.Join(words, " ") + pick("\n", "\n", " # remark\n", "\n\n")
	}
	return lines
}

func TestLibsvmStreamsAsItIsRead(t *testing.T) {
	options := []dataset.Options{
		{}, {Missing: "drop"}, {Missing: "error"}, {MissingMarks: []string{"-999"}}, {MissingMarks: []string{"0"}},
		{Weights: "x1", Offset: "X2", Drop: []string{"x4", "9"}}, {FoldColumn: "x1", Categorical: []string{"x7"}, Numeric: []string{"x8"}},
		{Interactions: []string{"x2:x9"}, Drop: []string{"x3"}, Categorical: []string{"x5"}},
		{Weights: "x2"}, {Drop: []string{"x99"}}, {Target: []string{"x1"}}, {Response: "responses"},
	}
	for seed := range 20 * len(options) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		rows := 2 + rng.IntN(60)
		if seed%23 == 0 {
			rows = 12_000 // several blocks
		}
		o, lines := options[seed%len(options)], libsvmLines(rng, rows)
		if o.Labels, o.Threads = rng.IntN(4) > 0, 1+2*rng.IntN(2); o.Response != "" {
			o.Response = write(t, "y\n"+strings.Repeat("1\nNA\n2\n", rows)[:7*(rows/3)]+strings.Repeat("5\n", rows%3))
		}
		whole, cut := write(t, strings.Join(lines, "")), 1+rng.IntN(rows-1)
		want, err := dataset.Read(t.Context(), whole, o)
		if err != nil {
			equal(t, "error", fmt.Sprint(streamError(t, []string{whole}, o)), err.Error())
		} else {
			checkStream(t, []string{whole}, o, want)
			checkStream(t, []string{write(t, strings.Join(lines[:cut], "")), write(t, ""), write(t, compress(t, "gzip", strings.Join(lines[cut:], "")))}, o, want)
		}
		if t.Failed() {
			t.Fatalf("seed %d, options %+v", seed, o)
		}
	}
}

func streamError(t *testing.T, paths []string, o dataset.Options) error {
	s, err := dataset.OpenStream(t.Context(), paths, o)
	if err != nil {
		return err
	}
	defer s.Close()
	return s.Each(t.Context(), func(*dataset.Data) error { return nil })
}

func TestLibsvmBatchesIgnoreThreadsAndFiles(t *testing.T) {
	var lines []string
	for i := range 9 {
		line := fmt.Sprint(i%2, " 1:", i)
		for j := range 50 + 10*i {
			line += fmt.Sprint(" ", 2+i+9*j, ":1")
		}
		lines = append(lines, line+"\n")
	}
	lines = slices.Repeat(lines, 2700)
	whole := write(t, strings.Join(lines, ""))
	want := must(dataset.Read(t.Context(), whole, dataset.Options{}))(t)
	batches := checkStream(t, []string{whole}, dataset.Options{Threads: 1}, want)
	parts := []string{write(t, strings.Join(lines[:777], "")), write(t, strings.Join(lines[777:], ""))}
	equal(t, "batches", len(batches), 2)
	equal(t, "rows of the batches", checkStream(t, parts, dataset.Options{Threads: 3}, want), batches)
}

func TestLibsvmStreamErrorsNameTheirFile(t *testing.T) {
	good := write(t, "1 1:1\n2 2:1\n")
	for content, message := range map[string]string{
		"1 1:1\n2 oops\n":                  `: line 2: "oops" is not of the form`,
		"\n\n1 1:1\nx 1:2\n":               `: line 4, column "label": "x" is not a number`,
		fixture(t, "clean-pandas.parquet"): ": the format is Parquet",
	} {
		bad := write(t, content)
		failsWith(t, streamError(t, []string{good, bad}, dataset.Options{}), bad+message)
	}
	tall := write(t, "1 1000000:1\n"+strings.Repeat("1 1:1\n", 200))
	failsWith(t, streamError(t, []string{tall}, dataset.Options{MissingMarks: []string{"0"}}), "1000000 columns have missing values")
}

func TestLibsvmStreamsFromStandardInput(t *testing.T) {
	path, stdin := write(t, "1 1:1\n2 2:3\n"), os.Stdin
	defer func() { os.Stdin.Close(); os.Stdin = stdin }()
	os.Stdin = must(os.Open(path))(t)
	checkStream(t, []string{"-"}, dataset.Options{}, must(dataset.Read(t.Context(), path, dataset.Options{}))(t))
}
