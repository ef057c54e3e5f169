package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
)

// dataFlags say how a data file becomes a regression problem.
type dataFlags struct {
	dataset.Options
	family   riata.Family
	positive string
	names    string
}

// addColumnFlags adds the flags that give columns their roles.
func addColumnFlags(command *cobra.Command, o *dataset.Options) {
	section(command, "Columns, by name or 1-based position", func(flags *pflag.FlagSet) {
		flags.StringSliceVar(&o.Target, "target", nil, "`NAME`: the response; TIME,STATUS for Cox; a list for several responses")
		flags.StringVar(&o.Response, "response", "", "`FILE`: the response from its own file, as for .npy and .mtx designs")
		flags.StringSliceVar(&o.Drop, "drop", nil, "`A,B`: columns to leave out")
		flags.StringSliceVar(&o.Categorical, "categorical", nil, "`A,B`: columns to treat as categories, whatever they hold")
		flags.StringVar(&o.Weights, "weights", "", "`NAME`: the column of observation weights")
		flags.StringVar(&o.Offset, "offset", "", "`NAME`: a column that is added to the linear predictor")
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
	families := oneOf(riata.Gaussian, riata.Binomial, riata.Poisson, riata.Multinomial, riata.Cox)
	section(command, "Response", func(flags *pflag.FlagSet) {
		flags.Var(one(&d.family, families), "family", "`NAME`: gaussian (default), binomial, poisson, multinomial or cox")
		flags.StringVar(&d.positive, "positive", "", "`LABEL`: the positive class, or the Cox status that means an event")
	})
}

// hasClasses reports whether the last target column holds labels.
func hasClasses(family riata.Family) bool {
	return family == riata.Binomial || family == riata.Multinomial || family == riata.Cox
}

// check refuses what can be seen to be wrong before the file is read.
func (d *dataFlags) check() error {
	if d.positive != "" && d.family != riata.Binomial && d.family != riata.Cox {
		return usagef("--positive is for --family binomial or cox")
	}
	return nil
}
