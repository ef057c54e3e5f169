package dataset

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/plink"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// IsGenotypes reports whether a path is that of a PLINK .bed file, by its extension.
func IsGenotypes(path string) bool { return strings.EqualFold(filepath.Ext(path), ".bed") }

// ReadGenotypes is [Read] for PLINK 1 files of the same people, such as one STEM.bed for each
// chromosome. They are mapped into memory, and must not change while the matrix is in use.
//
// The target and the covariates are columns of o.Pheno, whose rows are matched by FID and
// IID, or else "phenotype" and "sex" of the .fam. -9 is a missing value. The features are the
// covariates and then the variants: copies of allele 1, or for a missing call their mean
// over the people used. [Encoding.PenaltyFactors] leaves the covariates unpenalized.
func ReadGenotypes(ctx context.Context, paths []string, o Options) (*Data, error) {
	cohort, err := o.openCohort(paths)
	if err != nil {
		return nil, err
	}
	d, used, err := readPeople(ctx, cohort, o)
	if err != nil {
		return nil, err
	}
	d.Encoding.Genome = &Genome{Pheno: o.Pheno != ""}
	variants, err := chooseVariants(ctx, d, cohort, used, o)
	if err != nil {
		return nil, err
	}
	return d, d.addVariants(cohort, variants)
}

func (o Options) openCohort(paths []string) (*plink.Cohort, error) {
	for option, given := range map[setting.Setting]bool{
		setting.Response: o.Response != "", setting.Drop: o.Drop != nil, setting.Splines: o.Splines != nil, setting.Interactions: o.Interactions != nil,
	} {
		if given {
			return nil, table.Usage("%s is not for genotypes, whose other columns are those of %s that are named", option, setting.Pheno)
		}
	}
	switch {
	case len(paths) == 0 || slices.ContainsFunc(paths, func(path string) bool { return !IsGenotypes(path) }):
		return nil, table.Usage("genotypes are one or more .bed files")
	case !(o.MinFrequency >= 0 && o.MinFrequency <= 0.5):
		return nil, table.Usage("%s: %v is not from 0 to 0.5", setting.MinFrequency, o.MinFrequency)
	case o.MaxMissing != nil && !(*o.MaxMissing >= 0 && *o.MaxMissing <= 1):
		return nil, table.Usage("%s: %v is not from 0 to 1", setting.MaxMissing, *o.MaxMissing)
	}
	return plink.Open(paths)
}

// checkNoGenotypes refuses the options that are only for them.
func (o Options) checkNoGenotypes() error {
	if o.Pheno != "" || o.Covariates != nil || o.MinFrequency != 0 || o.MaxMissing != nil {
		return table.Usage("%s, %s, %s and %s are for genotypes in .bed files", setting.Pheno, setting.Covariates, setting.MinFrequency, setting.MaxMissing)
	}
	return nil
}

// chooseVariants counts each one's calls, and adds to the encoding those that pass the filters.
func chooseVariants(ctx context.Context, d *Data, cohort *plink.Cohort, used *plink.Subset, o Options) ([]matrix.Variant, error) {
	const taskVariants = 256
	team := parallel.NewTeam(o.Threads)
	defer team.Close()
	called, copies := make([]int, len(cohort.Variants)), make([]int, len(cohort.Variants))
	team.Chunks(len(called), taskVariants, func(_, lo, hi int) {
		for j := lo; j < hi && ctx.Err() == nil; j++ {
			called[j], copies[j] = used.Count(cohort.Variants[j].Codes)
		}
	})
	var rare, patchy int
	e, variants := d.Encoding, make([]matrix.Variant, 0, len(called))
	for _, c := range e.fileColumns() {
		if _, taken := cohort.Place[c.Name]; taken {
			return nil, message.Errorf("%s is both a variant's id and a column of %s", table.Quote(c.Name), setting.Pheno)
		}
	}
	e.Columns = slices.Grow(e.Columns, len(called))
	for j, v := range cohort.Variants {
		alleles := float64(max(1, 2*called[j]))
		switch mean := 2 * float64(copies[j]) / alleles; {
		case o.MaxMissing != nil && float64(used.Size-called[j])/float64(used.Size) > *o.MaxMissing:
			patchy++
		case float64(min(copies[j], 2*called[j]-copies[j]))/alleles < o.MinFrequency:
			rare++
		default:
			place := &Variant{v.Chromosome, v.Position, v.Allele, v.Other}
			e.Genome.add(place)
			e.Columns, variants = append(e.Columns, Column{Name: v.ID, Median: mean, Variant: place}), append(variants, matrix.Variant{Codes: v.Codes, Values: plink.Values(mean)})
		}
	}
	d.note(ctx, patchy > 0, "left out %s with more calls missing than %s", table.Count(patchy, "variant"), setting.MaxMissing)
	d.note(ctx, rare > 0, "left out %s rarer than %s", table.Count(rare, "variant"), setting.MinFrequency)
	if len(variants) == 0 {
		return nil, message.Errorf("no variant passes %s and %s", setting.MinFrequency, setting.MaxMissing)
	}
	return variants, ctx.Err()
}

func (d *Data) note(ctx context.Context, applies bool, format string, args ...any) {
	if applies {
		d.Notes = append(d.Notes, message.Note(ctx, format, args...))
	}
}

// addVariants puts them after the covariates, which are all that X has so far.
func (d *Data) addVariants(cohort *plink.Cohort, variants []matrix.Variant) error {
	rows, count := d.X.Dims()
	covariates := matrix.Vectors(count, rows)
	for j, column := range covariates {
		(*matrix.Matrix)(d.X).ReadColumn(j, column)
	}
	x, err := matrix.NewGenotypes(rows, covariates, variants)
	if err != nil {
		return err
	}
	d.X, d.Features, d.Format = (*design.Matrix)(x.Mapped(cohort)), d.Encoding.Features(), "PLINK .bed"
	for _, p := range cohort.People {
		d.People = append(d.People, Person(p.ID))
	}
	return nil
}

// ReadGenotypes is [Encoding.Read] for a model of genotypes, with a row for each person.
//
// Variants are matched by id, and their alleles may be swapped. One that is absent or has other
// alleles, like a missing call, takes the mean that it had in training.
func (e *Encoding) ReadGenotypes(ctx context.Context, paths []string, o Options, need Need) (*Data, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	} else if e.Genome == nil {
		return nil, errors.New("the model was not fitted to genotypes")
	}
	used, err := e.usedColumns(need.Features)
	if err != nil {
		return nil, err
	}
	cohort, err := o.openCohort(paths)
	if err != nil {
		return nil, err
	}
	covariates := e.Covariates()
	first := len(covariates.Columns)
	if need.Features != nil {
		need.Features = need.Features[:len(covariates.Features())]
	}
	d, err := rereadPeople(ctx, cohort, covariates, o, need, e.Genome.Pheno)
	if err != nil {
		return nil, err
	}
	d.Encoding = e
	variants, err := matchVariants(ctx, d, cohort, e.Columns[first:], used[first:])
	if err != nil {
		return nil, err
	}
	return d, d.addVariants(cohort, variants)
}

func matchVariants(ctx context.Context, d *Data, cohort *plink.Cohort, columns []Column, used []bool) ([]matrix.Variant, error) {
	var absent, mismatched []string
	var wanted, swapped int
	variants := make([]matrix.Variant, len(columns))
	for k, c := range columns {
		variants[k] = matrix.Variant{Codes: cohort.Variants[0].Codes, Values: [4]float64{c.Median, c.Median, c.Median, c.Median}}
		if !used[k] {
			continue
		}
		wanted++
		j, found := cohort.Place[c.Name]
		switch v, values := &cohort.Variants[j], plink.Values(c.Median); {
		case !found:
			absent = append(absent, c.Name)
		case sameAllele(v.Allele, c.Variant.Allele) && sameAllele(v.Other, c.Variant.Other):
			variants[k] = matrix.Variant{Codes: v.Codes, Values: values}
		case sameAllele(v.Allele, c.Variant.Other) && sameAllele(v.Other, c.Variant.Allele):
			values[0], values[3] = values[3], values[0]
			variants[k] = matrix.Variant{Codes: v.Codes, Values: values}
			swapped++
		default:
			mismatched = append(mismatched, c.Name)
		}
	}
	if wanted > 0 && len(absent)+len(mismatched) == wanted {
		return nil, message.Errorf("none of the model's %s is here with its id and alleles, such as %s", table.Count(wanted, "variant"), table.List(slices.Concat(absent, mismatched)))
	}
	d.note(ctx, swapped > 0, "variants with their alleles swapped, which is allowed for: %d of the model's %d", swapped, wanted)
	d.note(ctx, absent != nil, "variants that are absent, and count as their mean: %d of the model's %d (%s)", len(absent), wanted, table.List(absent))
	d.note(ctx, mismatched != nil, "variants with other alleles, which count as their mean: %d of the model's %d (%s)", len(mismatched), wanted, table.List(mismatched))
	return variants, nil
}

// sameAllele allows for the marks that PLINK gives an allele that no one has.
func sameAllele(a, b string) bool {
	return strings.EqualFold(a, b) || a == "0" || a == "." || b == "0" || b == "."
}
