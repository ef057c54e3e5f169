package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/setting"
)

// dataFlags say how a data file becomes a regression problem.
type dataFlags struct {
	dataset.Options
	family   riata.Family
	positive string
	names    string

	classWeights []string
}

// addColumnFlags adds the flags that give columns their roles.
func addColumnFlags(command *cobra.Command, o *dataset.Options) {
	section(command, "Columns, by name or 1-based position", func(flags *pflag.FlagSet) {
		flags.StringSliceVar(&o.Target, "target", nil, "`NAME`: the response; TIME,STATUS or START,STOP,STATUS for Cox; a list for several responses")
		flags.StringVar(&o.Response, "response", "", "`FILE`: the response from its own file, as for .npy and .mtx designs")
		flags.StringSliceVar(&o.Drop, "drop", nil, "`A,B`: columns to leave out")
		flags.StringSliceVar(&o.Categorical, "categorical", nil, "`A,B`: columns to treat as categories, whatever they hold")
		flags.StringSliceVar(&o.Numeric, "numeric", nil, "`A,B`: columns to treat as numbers, though they look like codes or an index")
		flags.StringSliceVar(&o.Splines, "splines", nil, "`A,B`: numeric columns whose effect may bend, as a natural cubic spline")
		flags.Var(one(&o.Knots, atLeast(3)), "knots", "`N`: the knots of each spline, at quantiles (default 5)")
		flags.StringSliceVar(&o.Interactions, "interactions", nil, "`A:B,C:D`: products of columns to add as predictors")
		flags.StringVar(&o.Weights, "weights", "", "`NAME`: the column of observation weights")
		flags.StringVar(&o.Offset, "offset", "", "`NAME`: a column that is added to the linear predictor")
		flags.StringVar(&o.Exposure, "exposure", "", "`NAME`: a positive column that multiplies the mean, such as years at risk; its log is the offset")
		flags.StringVar(&o.Trials, "trials", "", "`NAME`: the column of trials, out of which a binomial target counts successes")
		flags.StringVar(&o.Strata, "strata", "", "`NAME`: for Cox, a column whose values each have their own baseline hazard")
		flags.StringVar(&o.FoldColumn, "fold-column", "", "`NAME`: a column that assigns rows to folds")
		flags.StringVar(&o.Missing, "missing", "", "`POLICY`: for a missing predictor: impute (default), drop the row, or error")
	})
}

const formatHeading = "File format, detected unless given"

// addFormatFlags adds the flags that overrule the reader's detection of a file's layout.
func addFormatFlags(command *cobra.Command, o *dataset.Options) {
	section(command, formatHeading, func(flags *pflag.FlagSet) {
		flags.StringVar(&o.Delimiter, "delimiter", "", "`CHAR`: one character, or comma, semicolon, tab, pipe or space")
		flags.StringVar(&o.Decimal, "decimal", "", "`MARK`: point or comma")
		flags.StringSliceVar(&o.MissingMarks, "missing-marks", nil, "`A,B`: further ways to write a missing value, such as -999")
		flags.StringVar(&o.Header, "header", "", "`yes|no`: whether the first row holds names")
		flags.StringVar(&o.Charset, "encoding", "", "`NAME`: the text encoding, such as shift_jis")
		flags.StringVar(&o.Sheet, "sheet", "", "`NAME`: the xlsx sheet, by name or 1-based position")
	})
}

func addNamesFlag(command *cobra.Command, d *dataFlags) {
	section(command, formatHeading, func(flags *pflag.FlagSet) {
		flags.StringVar(&d.names, "names", "", "`FILE`: labels for unnamed columns, one on each line")
	})
}

// addFamilyFlags adds the flags that say what kind of response the target is.
func addFamilyFlags(command *cobra.Command, d *dataFlags) {
	var names []riata.Family
	for _, name := range family.Names(nil) {
		names = append(names, riata.Family(name))
	}
	section(command, "Response", func(flags *pflag.FlagSet) {
		flags.Var(one(&d.family, oneOf(names...)), "family", "`NAME`: "+family.Listed(nil)+" (default "+string(names[0])+")")
		flags.StringVar(&d.positive, "positive", "", "`LABEL`: the positive class, or the Cox status that means an event")
		flags.StringSliceVar(&d.classWeights, "class-weights", nil, "`ITEMS`: balanced, or LABEL=WEIGHT to multiply the weights of a class's rows")
	})
}

// target returns the kind of response that the family takes.
func (d *dataFlags) target() family.Target { return family.TraitsOf(d.family).Target }

// check refuses what can be seen to be wrong before the file is read.
func (d *dataFlags) check() error {
	if d.positive != "" && !d.target().HasPositive() {
		return usagef("--positive is for --family %s", family.Listed(func(t family.Traits) bool { return t.Target.HasPositive() }))
	}
	if d.classWeights != nil && !d.target().Classifies() {
		return usagef("--class-weights is for --family %s", family.Listed(func(t family.Traits) bool { return t.Target.Classifies() }))
	}
	if stratifies := func(t family.Traits) bool { return t.Target == family.Survival }; d.Strata != "" && !stratifies(family.TraitsOf(d.family)) {
		return usagef("--strata is for --family %s", family.Listed(stratifies))
	}
	return d.checkCounts()
}

// checkCounts refuses --exposure and --trials where they mean nothing.
func (d *dataFlags) checkCounts() error {
	traits := family.TraitsOf(d.family)
	takesTrials := func(t family.Traits) bool { return slices.Contains(t.Columns, setting.Trials) }
	switch err := family.CheckExposure(traits); {
	case d.Exposure != "" && err != nil:
		return usagef("%s", flagWords.Explain(err))
	case d.Trials != "" && !takesTrials(traits):
		return usagef("--trials is for --family %s", family.Listed(takesTrials))
	case d.Trials != "" && d.positive != "":
		return usagef("with --trials the target counts successes, so there is no --positive class to name")
	}
	return nil
}

// isTyped reports whether a format stores the names of its columns, so that --header has no say.
func isTyped(format string) bool {
	return strings.Contains(format, "Parquet") || strings.Contains(format, "Feather")
}
