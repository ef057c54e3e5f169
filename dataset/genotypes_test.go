package dataset

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/design"
)

// Five people have the copies 2, 1, 0, missing and 1 of v1, and 0, 0, 0, 0 and 1 of v2.
var smallCohort = map[string]string{
	"a.bed":   "l\x1b\x01" + "\x78\x02" + "\xff\x02",
	"a.bim":   "1 v1 0 100 A G\n2\tv2\t0\t1e+05\tC\tT\n",
	"a.fam":   "f 1 0 0 1 2\nf 2 0 0 2 1\nf 3 0 0 1 0\nf 4 0 0 2 2\ng 1 0 0 1 -9\n",
	"a.pheno": "#FID IID age y case\ng 1 50 5 1\nx 9 1 1 1\nf 4 40 4 2\nf 1 10 1 0\nf 2 -9 2 2\nf 3 30 NA 1\n",
}

// writeCohort enters a folder with the small cohort, in which some files are replaced.
func writeCohort(t *testing.T, namesAndContents ...string) {
	t.Chdir(t.TempDir())
	for name, content := range smallCohort {
		namesAndContents = slices.Concat([]string{name, content}, namesAndContents)
	}
	for pair := range slices.Chunk(namesAndContents, 2) {
		if err := os.WriteFile(pair[0], []byte(pair[1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func cellsByColumn(x *design.Matrix) (cells [][]float64) {
	rows, cols := x.Dims()
	for j := range cols {
		cells = append(cells, nil)
		for i := range rows {
			cells[j] = append(cells[j], x.At(i, j))
		}
	}
	return cells
}

func readCohort(t *testing.T, o Options) *Data {
	t.Helper()
	d, err := Read(t.Context(), "a.bed", o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func expectPrinted(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := strings.TrimSpace(fmt.Sprintln(got...)); !strings.Contains(text, want) {
		t.Errorf("got  %s\nwant %s", text, want)
	}
}

func TestPeopleAreMatchedByID(t *testing.T) {
	writeCohort(t)
	d := readCohort(t, Options{Pheno: "a.pheno", Target: []string{"y"}, Covariates: []string{"age"}})
	expectPrinted(t, "[[10 40 40 40 50] [2 1 0 1.3333333333333333 1] [0 0 0 0 1]] [1 1 0 1 1] 4 1 [0 1 1]",
		cellsByColumn(d.X), d.Weights, d.Rows, d.LeftOut, d.Encoding.PenaltyFactors())
	expectPrinted(t, "[1 2] [4 5]", d.Targets[0].Values[:2], d.Targets[0].Values[3:])
	expectPrinted(t, "left out 1 of the 5 people, who have no phenotype left out 1 row of phenotypes with no genotypes", d.Notes)
	expectPrinted(t, "[{1 1 100 100} {2 1 100000 100000}] {g 1}", d.Encoding.Genome.Chromosomes, d.People[4])

	expectPrinted(t, "[0 1 1 1 1]", readCohort(t, Options{Pheno: "a.pheno", Target: []string{"case"}, CaseControl: true}).Weights)
	fromFam := readCohort(t, Options{Covariates: []string{"sex"}})
	expectPrinted(t, "[1 1 0 1 0] [2 1] [1 2]", fromFam.Weights, fromFam.Targets[0].Values[:2], cellsByColumn(fromFam.X)[0][:2])
}

func TestVariantsAreFilteredOnThePeopleUsed(t *testing.T) {
	writeCohort(t)
	for want, o := range map[string]Options{
		"v1 v2": {MinFrequency: 0.125, MaxMissing: new(0.25)},
		"v1":    {MinFrequency: 0.126},
		"v2":    {MaxMissing: new(0.24)},
	} {
		o.Pheno, o.Target = "a.pheno", []string{"y"}
		var names []string
		for _, feature := range readCohort(t, o).Features {
			names = append(names, feature.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestVariantsAreMatchedForAModel(t *testing.T) {
	const v2 = "[0.25 0.25 0.25 0.25 0.25]]"
	for bim, want := range map[string]string{
		"1 v2 0 1 C T\n1 v1 0 1 0 G\n": "[0 0 0 0 1] [2 1 0 0.25 1]]",
		"1 v1 0 1 g a\n1 v3 0 1 C T\n": "[0 1 2 1.3333333333333333 1] " + v2 + " [variants with their alleles swapped, which is allowed for: 1 of the model's 2 variants that are absent",
		"1 v1 0 1 A G\n1 v2 0 1 G A\n": "[2 1 0 1.3333333333333333 1] " + v2 + ` [variants with other alleles, which count as their mean: 1 of the model's 2 ("v2")`,
		"1 v1 0 1 A C\n1 v9 0 1 C T\n": "none of the model's 2 variants",
	} {
		writeCohort(t, "b.bed", smallCohort["a.bed"], "b.fam", smallCohort["a.fam"], "b.bim", bim)
		e := readCohort(t, Options{Pheno: "a.pheno", Target: []string{"y"}}).Encoding
		if d, err := e.Read(t.Context(), "b.bed", Options{}, Need{}); err != nil {
			expectPrinted(t, want, err)
		} else {
			expectPrinted(t, want, cellsByColumn(d.X), d.Notes)
		}
	}
}

func TestEveryoneGetsARowOfCovariates(t *testing.T) {
	writeCohort(t, "new.csv", "age,IID,FID\n7,3,f\n8,1,g\n")
	e := readCohort(t, Options{Pheno: "a.pheno", Target: []string{"y"}, Covariates: []string{"age"}}).Encoding
	d, err := e.Read(t.Context(), "a.bed", Options{Pheno: "new.csv"}, Need{})
	if err != nil {
		t.Fatal(err)
	}
	expectPrinted(t, "[40 40 7 40 8] 5 [new.csv has no row for 3 of the 5 people", cellsByColumn(d.X)[0], d.Rows, d.Notes)
	_, err = e.Read(t.Context(), "a.bed", Options{}, Need{})
	expectPrinted(t, `such as "age"; give Pheno`, err)
}

func TestFaultsInGenotypesAreNamed(t *testing.T) {
	bed, fam := smallCohort["a.bed"], smallCohort["a.fam"]
	for want, files := range map[string][]string{
		"a.bed: it is truncated":                 {"a.bed", bed[:6]},
		"a.bed: it is too long":                  {"a.bed", bed + "\x00"},
		"holds 2 variants of the 5 people":       {"a.bim", "1 v1 0 1 A G\n"},
		"does not start as a PLINK":              {"a.bed", ""},
		"person by person":                       {"a.bed", "l\x1b\x00" + bed[3:]},
		".pgen file of PLINK 2":                  {"a.bed", "l\x1b\x10" + bed[3:]},
		`a.bim, line 2: the variant id "v" is r`: {"a.bim", "1 v 0 1 A G\n1 v 0 2 A G\n"},
		"a.bim, line 1: there are 5 fields":      {"a.bim", "1 v 1 A G\n"},
		`"x" is not a position`:                  {"a.bim", "1 v 0 x A G\n"},
		`a.fam, line 5: the id "f 1" is rep`:     {"a.fam", strings.Replace(fam, "g 1", "f 1", 1)},
		"a.fam is empty":                         {"a.fam", "\n"},
		`line 3: the id "f 1" is repeated`:       {"a.pheno", "FID IID y\nf 1 1\nf 1 2\n"},
		`the .fam repeats the IID "1"`:           {"a.pheno", "IID y\n1 1\n2 2\n"},
		"needs the columns FID and IID":          {"a.pheno", "id y\n1 1\n2 2\n"},
		`none of its ids`:                        {"a.pheno", "FID IID y\nh 1 1\nh 2 2\n"},
		`"y" is both a variant's id`:             {"a.bim", "1 y 0 1 A G\n1 v 0 2 A G\n"},
	} {
		writeCohort(t, files...)
		_, err := Read(t.Context(), "a.bed", Options{Pheno: "a.pheno", Target: []string{"y"}})
		expectPrinted(t, want, err)
	}
	writeCohort(t, "b.bed", bed, "b.bim", "3 v3 0 1 A G\n3 v4 0 2 A G\n", "b.fam", strings.Replace(fam, "g 1", "g 2", 1), "a.pgen", "l\x1b\x10"+bed)
	_, err := ReadGenotypes(t.Context(), []string{"a.bed", "b.bed"}, Options{})
	expectPrinted(t, "b.fam does not list the people of a.bed", err)
	_, err = Read(t.Context(), "a.pgen", Options{})
	expectPrinted(t, ".pgen file of PLINK 2", err)
	_, err = Read(t.Context(), "a.pheno", Options{Covariates: []string{"age"}})
	expectPrinted(t, "are for genotypes", err)
}

func FuzzGenotypes(f *testing.F) {
	f.Add(smallCohort["a.bed"], smallCohort["a.bim"], smallCohort["a.fam"], smallCohort["a.pheno"], true)
	f.Add(smallCohort["a.bed"], smallCohort["a.bim"], smallCohort["a.fam"], "", false)
	f.Fuzz(func(t *testing.T, bed, bim, fam, pheno string, own bool) {
		folder, o := t.TempDir(), Options{Covariates: []string{"sex"}, Threads: 1}
		for name, content := range map[string]string{"a.bed": bed, "a.bim": bim, "a.fam": fam, "a.pheno": pheno} {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if own {
			o.Pheno, o.Target, o.Covariates = filepath.Join(folder, "a.pheno"), []string{"y"}, []string{"age"}
		}
		d, err := Read(t.Context(), filepath.Join(folder, "a.bed"), o)
		if err != nil {
			return
		}
		again, err := d.Encoding.Read(t.Context(), filepath.Join(folder, "a.bed"), Options{Pheno: o.Pheno}, Need{Target: true})
		if err != nil || fmt.Sprint(cellsByColumn(again.X)) != fmt.Sprint(cellsByColumn(d.X)) {
			t.Errorf("its own encoding reads the files in another way: %v", err)
		}
	})
}
