package cli

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/modelfile"
)

const genotypeHeading = "Genotypes in PLINK .bed files"

func addPhenoFlag(flags *pflag.FlagSet, o *dataset.Options) {
	flags.StringVar(&o.Pheno, "pheno", "", "`FILE`: the other columns, for people named by FID and IID (default: the .fam)")
}

func addGenotypeFlags(command *cobra.Command, o *dataset.Options) {
	section(command, genotypeHeading, func(flags *pflag.FlagSet) {
		addPhenoFlag(flags, o)
		flags.StringSliceVar(&o.Covariates, "covariates", nil, "`A,B`: its columns to use as predictors, with no penalty")
		flags.Var(one(&o.MinFrequency, number), "min-frequency", "`F`: leave out variants whose rarer allele has a lower frequency")
		flags.Var(optional(&o.MaxMissing, number), "max-missing", "`SHARE`: leave out variants with more of their calls missing")
	})
}

func addScoreFlag(command *cobra.Command, path *string) {
	section(command, genotypeHeading, func(flags *pflag.FlagSet) {
		flags.StringVar(path, "score-file", "", "`FILE`: write the variants' weights, for plink2 --score FILE header")
	})
}

// severalGenotypes reports whether the files are such as one .bed for each chromosome.
func severalGenotypes(paths []string) bool {
	return len(paths) > 1 && !slices.ContainsFunc(paths, func(path string) bool { return !dataset.IsGenotypes(path) })
}

// withCompanions adds the .bim and .fam of each .bed, which no output may replace.
func withCompanions(paths []string) []string {
	all := slices.Clone(paths)
	for _, path := range paths {
		if stem := path[:max(0, len(path)-len(".bed"))]; dataset.IsGenotypes(path) {
			all = append(all, stem+".bim", stem+".fam")
		}
	}
	return all
}

func writeScores(ctx context.Context, path string, r *modelfile.Regression, step int) error {
	return writeFile(ctx, path, func(w io.Writer) error { return r.WriteScores(w, step) })
}
