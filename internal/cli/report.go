package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/modelfile"
	"github.com/riata-solver/riata/report"
)

// The figures that each kind of result may have, so that a mistyped name is refused before any work.
var (
	regressionFigures = []string{"path", "cv", "criterion", "explained", "tuning", "coefficients", "genome", "predicted", "residuals", "roc", "calibration", "confusion", "survival", "brier", "gap"}
	completionFigures = []string{"validation", "spectrum"}
	comparisonFigures = []string{"iterations", "time", "ranking"}
	pursuitFigures    = []string{"signal", "tradeoff"}
	modelFigures      = slices.Concat(regressionFigures, completionFigures)
)

// pictureFlags say which pictures of a result to write, and where.
type pictureFlags struct {
	page    string
	figures []figureFile
}

// A figureFile is one use of --figure.
type figureFile struct {
	names  []string
	path   string
	format report.Format
}

func reportCommand(a *app) *cobra.Command {
	var pictures pictureFlags
	command := &cobra.Command{
		Use:   "report MODEL -o FILE.html",
		Short: "Draw a saved model as one HTML page, or as figures for a paper",
		Long: `Write one page that describes a saved model, with its figures. It needs no network and no data file.
Each caption ends with the name that --figure takes. The other commands draw their result with --report.`,
		Example: `  riata fit examples/diabetes.csv --target y -o model.json
  riata report model.json -o report.html
  riata report model.json --figure path+cv=choice.pdf --figure coefficients=coefficients.png`,
		Args: positional("MODEL"),
		RunE: func(command *cobra.Command, args []string) error {
			if !pictures.wanted() {
				return usagef("report needs -o FILE.html, or --figure NAME=FILE")
			}
			if err := checkOutputs(pictures.files(), args...); err != nil {
				return err
			}
			file, err := modelfile.Load(args[0])
			if err != nil {
				return err
			}
			return a.drawModel(command.Context(), pictures, file)
		},
	}
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.VarP(parsed(pictures.setPage), "output", "o", "`FILE`: write the HTML page")
		pictures.addFigureFlag(flags, modelFigures)
	})
	return command
}

// addPictureFlags adds --report, and --figure for the given names.
func addPictureFlags(command *cobra.Command, p *pictureFlags, names []string) {
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.Var(parsed(p.setPage), "report", "`FILE`: draw the result as one HTML page")
		p.addFigureFlag(flags, names)
	})
}

func (p *pictureFlags) addFigureFlag(flags *pflag.FlagSet, names []string) {
	add := func(text string) error {
		list, path, _ := strings.Cut(text, "=")
		f := figureFile{path: path, format: figureFormat(path)}
		if f.format == "" {
			return fmt.Errorf("%q is not NAME=FILE, with a file that ends in .svg, .png or .pdf", text)
		}
		err := several(&f.names, oneOf(names...))(strings.ReplaceAll(list, "+", ","))
		p.figures = append(p.figures, f)
		return err
	}
	flags.Var(parsed(add), "figure", "`NAME=FILE`: save a figure as .svg, .png or .pdf; A+B=FILE sets two side by side; may be repeated. The names are "+strings.Join(names, ", "))
}

// figureFormat returns the format that a file's extension names, if any.
func figureFormat(path string) report.Format {
	format, _ := oneOf(report.SVG, report.PNG, report.PDF)(strings.TrimPrefix(filepath.Ext(path), "."))
	return format
}

func (p *pictureFlags) setPage(path string) error {
	if figureFormat(path) != "" {
		return fmt.Errorf("the page is HTML; to save a figure, give --figure NAME=%s", path)
	}
	p.page = path
	return nil
}

func (p *pictureFlags) wanted() bool { return p.page != "" || len(p.figures) > 0 }

// files lists the pictures' files after a command's other outputs.
func (p *pictureFlags) files(others ...string) []string {
	files := append(slices.Clone(others), p.page)
	for _, f := range p.figures {
		files = append(files, f.path)
	}
	return files
}

func (a *app) drawModel(ctx context.Context, p pictureFlags, file *modelfile.File) error {
	return a.draw(ctx, p, func() (*report.Report, error) { return report.ForModel(file) })
}

// drawResult draws a result that has no model file to hold its command and the notes on its data.
func drawResult[T any](a *app, command *cobra.Command, p pictureFlags, build func(T) (*report.Report, error), result T, notes []string) error {
	return a.draw(command.Context(), p, func() (*report.Report, error) {
		r, err := build(result)
		if err == nil {
			r.Command, r.Notes = a.commandLine(command), slices.Concat(notes, r.Notes)
		}
		return r, err
	})
}

// draw writes the pictures that were asked for. One that fails does not cost the others.
func (a *app) draw(ctx context.Context, p pictureFlags, build func() (*report.Report, error)) error {
	if !p.wanted() {
		return nil
	}
	r, err := build()
	if err != nil {
		return err
	}
	err = writeFile(ctx, p.page, r.WriteHTML)
	for _, f := range p.figures {
		err = errors.Join(err, a.saveFigure(ctx, r, f))
	}
	return cmp.Or(ctx.Err(), err)
}

func (a *app) saveFigure(ctx context.Context, r *report.Report, f figureFile) error {
	missing, err := r.MissingGlyphs(f.names...)
	if err != nil {
		return fmt.Errorf("%s was not written: %w", f.path, err)
	}
	if missing != "" && f.format != report.SVG {
		a.note(fmt.Sprintf("%s shows a box for each character that its font lacks, such as %.10s; an .svg file shows every script", f.path, missing))
	}
	return writeFile(ctx, f.path, func(w io.Writer) error { return r.WriteFigure(w, f.format, f.names...) })
}
