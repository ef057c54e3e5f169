package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/modelfile"
)

// A regression is one run of fit or path.
type regression struct {
	*app
	data   dataFlags
	model  modelFlags
	output outputFlags

	selects            bool // fit chooses a lambda, and path does not
	test, testResponse string
	stream             bool
	references         []string
}

func fitCommand(a *app) *cobra.Command {
	r := &regression{app: a, selects: true}
	return r.command(&cobra.Command{
		Use:   "fit DATA --target NAME",
		Short: "Fit a model, choosing lambda by cross-validation",
		Long: `Fit a sparse regression, by default the lasso: solve along a path of lambdas,
choose one by 10-fold cross-validation, and print the predictors that it keeps.`,
		Example: `  riata fit examples/diabetes.csv --target y -o model.json
  riata fit examples/diabetes.csv --target y --penalty enet --alpha 0.1,0.5,0.9
  riata fit examples/diabetes.csv --target sex --family binomial --measure auc`,
		Annotations: map[string]string{afterExamplesKey: fitHelp},
	})
}

// fitHelp completes the first screen, which has 24 lines of 80 columns, and then goes on.
const fitHelp = `The flags to start with:
  --target NAME    the column to predict; the other columns are the predictors
  --drop A,B       columns to leave out
  --family NAME    gaussian (default), binomial, multinomial, poisson, cox, ...
  --penalty NAME   lasso (default), enet, ridge, group, mcp, ...
  --select 1se     choose a sparser model, within a standard error of the best
  -o FILE          save the model, for riata predict
  --report FILE    write an HTML page of figures
  --json           print the result as JSON
  --stream         fit data that are larger than memory

` + dataHelp + genotypeHelp + `

With a single --lambda or a --bound, just that fit is made. Lists of --alpha,
--gamma or --relax values are all tried, on the same folds.`

func pathCommand(a *app) *cobra.Command {
	r := &regression{app: a}
	return r.command(&cobra.Command{
		Use:   "path DATA",
		Short: "Solve at every lambda, without choosing one",
		Long:  "Solve at every lambda, and print the predictors that enter and leave along the way.\n\n" + dataHelp + genotypeHelp,
		Example: `  riata path examples/diabetes.csv --target y --lambda-count 20
  riata path examples/diabetes.csv --target y --lambda 10,1,0.1 --json
  riata path examples/diabetes.csv --target y --penalty mcp --coefficients path.csv`,
	})
}

const dataHelp = `DATA is delimited text, xlsx, Parquet, Feather, libsvm, Matrix Market, .npy or
.npz, plain or compressed; a folder of Parquet files; or - for standard input.`

// genotypeHelp follows dataHelp where a command takes genotypes.
const genotypeHelp = "\nIt may also be one or more PLINK .bed files."

func (r *regression) command(command *cobra.Command) *cobra.Command {
	command.RunE = r.run
	addColumnFlags(command, &r.data.Options)
	addFamilyFlags(command, &r.data)
	addPenaltyFlags(command, &r.model)
	addLambdaFlags(command, &r.model.options)
	if r.selects {
		addSelectionFlags(command, &r.model.selection, &r.data.Options)
		section(command, "Held-out data", func(flags *pflag.FlagSet) {
			flags.StringVar(&r.test, "test", "", "`FILE`: score the chosen model on these rows")
			flags.StringVar(&r.testResponse, "test-response", "", "`FILE`: their response, if it has a file of its own")
		})
	}
	r.addOutputFlags(command, &r.output)
	if r.selects {
		section(command, "Response", func(flags *pflag.FlagSet) {
			flags.StringSliceVar(&r.references, "reference", nil, "`NAME=LEVEL`: also show a category's levels against this one")
		})
	}
	addSolverFlags(command, &r.model.options)
	r.addStreamFlag(command)
	addGenotypeFlags(command, &r.data.Options)
	addScoreFlag(command, &r.output.scores)
	addFormatFlags(command, &r.data.Options)
	addNamesFlag(command, &r.data)
	return command
}

func (r *regression) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	if err := r.prepare(args); err != nil {
		return err
	}
	train, err := r.readTraining(ctx, args)
	if err != nil {
		return err
	}
	defer train.close()
	references, err := findReferences(r.references, train.table.Encoding)
	if err != nil {
		return err
	}
	var test *problem
	if r.test != "" {
		if test, err = r.readHeldOut(ctx, train, r.test, r.data, r.testResponse); err != nil {
			return err
		}
	}
	model, elapsed, err := r.solve(ctx, train)
	if err != nil {
		return err
	}
	file := train.file(model)
	file.Command, file.Regression.References = r.commandLine(command), references
	if test != nil {
		file.Regression.Test = r.score(model, test)
	}
	if file.Regression.Model.Chosen() && r.output.needsSample() {
		if file.Regression.Sample, err = modelfile.NewSample(model, train.data); err != nil {
			return err
		}
	}
	return r.deliver(ctx, file, seconds{Read: train.elapsed.Seconds(), Solve: elapsed.Seconds()}, train.traffic())
}

// prepare completes the options, and refuses what it can before any long work.
func (r *regression) prepare(files []string) error {
	r.model.settle()
	r.model.options.Family, r.data.Threads = r.data.family, r.model.options.Threads
	switch {
	case !r.selects && r.model.tunes():
		return usagef("path takes one value of --alpha, --gamma and --relax; riata fit tries a list")
	case r.output.scores != "" && !dataset.IsGenotypes(files[0]):
		return usagef("--score-file is for genotypes in .bed files")
	case r.output.scores != "" && !r.selects && len(r.model.options.Lambdas) != 1:
		return usagef("--score-file is of one solution: give a single --lambda, or let riata fit choose")
	case r.testResponse != "" && r.test == "":
		return usagef("--test-response needs --test")
	case r.test != "" && r.data.Response != "" && r.testResponse == "":
		return usagef("with --response, --test needs its own response file: give --test-response")
	}
	inputs := append(r.model.predictors.files(), r.data.Response, r.data.Pheno, r.data.names, r.test, r.testResponse)
	return checkOutputs(r.output.files(), withCompanions(append(inputs, files...))...)
}

// solve calls the library, and times that call alone.
func (r *regression) solve(ctx context.Context, p *problem) (model *riata.Model, elapsed time.Duration, err error) {
	options, selection := r.model.options, r.model.selectionFor(p, r.data)
	if err := r.setPredictorOptions(ctx, &options, r.model.predictors, p.table.Encoding, r.data.Drop); err != nil {
		return nil, 0, err
	}
	bar := r.progress("Solving")
	defer bar.clear()
	options.Progress = bar.update

	ctx, start := p.withWords(ctx), time.Now()
	switch {
	case p.streamed != nil:
		model, err = r.fitStreamed(ctx, p.streamed, bar, options, selection)
	case r.selects:
		model, err = riata.Fit(ctx, p.data, options, selection)
	default:
		model = new(riata.Model)
		model.Path, err = riata.FitPath(ctx, p.data, options)
	}
	return model, time.Since(start), p.explain(err)
}

// selectionFor returns the choice of lambda, with the folds that the data gives.
func (m *modelFlags) selectionFor(p *problem, data dataFlags) riata.Selection {
	selection := m.selection
	switch {
	case data.FoldBy != "":
		selection.FoldBy = p.table.Folds
	case data.FoldTime != "":
		selection.FoldTime = p.table.Times
	case m.usesFolds():
		selection.FoldOf = p.table.Folds
	}
	if data.FoldColumn == "" { // the folds are not the column's values
		p.table.FoldNames = nil
	}
	return selection
}
