package cli

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riata-solver/riata/modelfile"
)

// splitCohort enters a copy of the examples, with the cohort's chromosomes also in files of their own.
func splitCohort(t *testing.T) (parts []string) {
	folder := t.TempDir()
	check(t, os.CopyFS(folder, os.DirFS("../../examples")))
	t.Chdir(folder)
	content := func(extension string) string {
		text, err := os.ReadFile("genotypes" + extension)
		check(t, err)
		return string(text)
	}
	for k, lines := range slices.Collect(slices.Chunk(slices.Collect(strings.Lines(content(".bim"))), 100)) {
		stem := "chr" + strconv.Itoa(k+1)
		check(t, os.WriteFile(stem+".bed", []byte(content(".bed")[:3]+content(".bed")[3+k*10000:][:10000]), 0o644))
		check(t, os.WriteFile(stem+".bim", []byte(strings.Join(lines, "")), 0o644))
		check(t, os.WriteFile(stem+".fam", []byte(content(".fam")), 0o644))
		parts = append(parts, stem+".bed")
	}
	return parts
}

func TestGenotypesFromFitToPrediction(t *testing.T) {
	parts := splitCohort(t)
	flags := strings.Fields("--pheno genotypes.pheno --target height --covariates sex,age --lambda-min-ratio 0.2 --lambda-count 10")
	var whole, split result
	check(t, json.Unmarshal([]byte(runOK(t, slices.Concat([]string{"fit", "genotypes.bed", "--json", "--test", "genotypes.bed"}, flags)...)), &whole))
	outputs := strings.Fields("--json -o model.json --score-file scores --report report.html")
	check(t, json.Unmarshal([]byte(runOK(t, slices.Concat([]string{"fit"}, parts, flags, outputs)...)), &split))
	if whole.Rows != 390 || whole.Test.Rows != 390 || len(whole.Features) != 302 || !slices.Equal(whole.Features[:3], []string{"sex", "age", "v1"}) ||
		!slices.Equal(whole.Path[0].Index, []int{0, 1}) || !slices.Equal(whole.CV.Mean, split.CV.Mean) || whole.Traffic.Passes == 0 {
		t.Errorf("the fits are %+v and %+v", whole, split)
	}

	file, err := modelfile.Load("model.json")
	check(t, err)
	if kept := file.Regression.Model.Path.Features; kept > 40 {
		t.Errorf("the model file keeps %d predictors", kept)
	}
	lines := strings.Fields(runOK(t, slices.Concat([]string{"predict", "model.json", "--pheno", "genotypes.pheno"}, parts)...))
	heights, squares := map[string]float64{}, 0.0
	pheno, err := os.ReadFile("genotypes.pheno")
	check(t, err)
	for line := range strings.Lines(string(pheno)) {
		heights[strings.Fields(line)[1]], _ = strconv.ParseFloat(strings.Fields(line)[4], 64)
	}
	for _, line := range lines[1:] {
		cells := strings.Split(line, ",")
		if predicted, _ := strconv.ParseFloat(cells[0], 64); heights[cells[2]] > 0 {
			miss := predicted - heights[cells[2]]
			squares += miss * miss
		}
	}
	if rmse := math.Sqrt(squares / 390); lines[0] != "prediction,FID,IID" || len(lines) != 401 || !(math.Abs(rmse-whole.Test.Scores["rmse"]) < 1e-9) {
		t.Errorf("%d lines under %s have the error %v, where the fit had %v", len(lines), lines[0], rmse, whole.Test.Scores)
	}
	for name, want := range map[string]string{"scores": "ID\tA1\tWEIGHT\n", "report.html": "302 predictors (300 variants)"} {
		if text, _ := os.ReadFile(name); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	runOK(t, "report", "model.json", "--figure", "genome=genome.svg")
}

func TestInferTakesSeveralGenotypeFiles(t *testing.T) {
	parts := splitCohort(t)
	flags := strings.Fields("infer --pheno genotypes.pheno --target height --splits 2")
	if split, whole := runOK(t, slices.Concat(flags, parts)...), runOK(t, append(flags, "genotypes.bed")...); split != whole {
		t.Errorf("the chromosomes give\n%s\nand the whole gives\n%s", split, whole)
	}
}
