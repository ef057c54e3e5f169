// Package cli is the riata program. Each command has its own files and one line of
// [commands]; an [app] gives it the streams, notes, progress and output files.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/internal/version"
)

// commands lists the program's commands in the order of its help.
var commands = []func(*app) *cobra.Command{
	fitCommand,
	pathCommand,
	predictCommand,
	inferCommand,
	reportCommand,
	compareCommand,
	completeCommand,
	pursueCommand,
	graphCommand,
}

// The exit statuses.
const (
	exitSuccess      = 0
	exitFailure      = 1
	exitUsage        = 2
	exitNotConverged = 3
	exitInterrupted  = 130
)

// errNotConverged is what a command wraps and returns after it has written a
// result that missed the tolerance.
var errNotConverged = errors.New("not converged")

// A usageError is a fault in the command line rather than in the data.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{message.Errorf(format, args...)} }

func (e usageError) Unwrap() error { return e.error }

// An app is one run of the program.
type app struct {
	args           []string
	stdout, stderr io.Writer
	quiet, json    bool
}

// Main runs the program on the process's arguments and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	a := &app{args: os.Args[1:], stdout: os.Stdout, stderr: os.Stderr}
	return a.run(ctx)
}

func (a *app) run(ctx context.Context) int {
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		err = a.execute(ctx)
	}()
	select {
	case <-done:
		return a.exit(err)
	case <-ctx.Done():
	}
	// The command gets a moment to tidy up, but may be blocked on a pipe for good.
	select {
	case <-done:
	case <-time.After(time.Second):
	}
	return a.exit(context.Canceled)
}

// execute runs the command that the arguments name. Whatever fails before the
// command starts is a usage error.
func (a *app) execute(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = message.Internal(cause)
		}
	}()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	root, started := a.rootCommand(), false
	for _, command := range root.Commands() {
		run := command.RunE
		command.RunE = func(command *cobra.Command, args []string) error {
			if err := refuseEmptyValues(command.Flags()); err != nil {
				return err
			}
			started = true
			return run(command, args)
		}
	}
	command, err := root.ExecuteContextC(message.WithVocabulary(ctx, flagWords))
	if err != nil && !started {
		return usagef("%s\nRun '%s --help' for usage.", strings.ReplaceAll(strings.TrimSpace(err.Error()), "\t", "  "), command.CommandPath())
	}
	return err
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "riata",
		Short: "Riata fits sparse regression models, and proves how accurate each answer is.",
		Example: `  riata fit examples/diabetes.csv --target y -o model.json
  riata predict model.json examples/diabetes.csv`,
		Version:       version.Number,
		SilenceErrors: true,
		SilenceUsage:  true,
		// "completion" would be one slip away from "complete" in the list of commands.
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
	}
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "print no notes or progress")
	root.SetArgs(list(a.args))
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(explainFlagError)
	setHelp(root)
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	return root
}

// exit prints err, if there is one, and returns the exit status for it.
func (a *app) exit(err error) int {
	status := exitFailure
	switch {
	case err == nil:
		return exitSuccess
	case errors.Is(err, context.Canceled):
		status, err = exitInterrupted, errors.New("interrupted")
	case errors.Is(err, errNotConverged):
		status = exitNotConverged
	case errors.As(err, &usageError{}), errors.Is(err, dataset.ErrUsage):
		status = exitUsage
	}
	for line := range strings.SplitSeq("riata: "+flagWords.Explain(err), "\n") {
		fmt.Fprintln(a.stderr, safetext.Terminal(line))
	}
	return status
}

// positional accepts exactly the named arguments, such as MODEL and DATA.
func positional(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", command.Name(), strings.Join(names[len(args):], " and "))
		case len(args) > len(names):
			return fmt.Errorf("%s takes %s, so %q is one argument too many", command.Name(), strings.Join(names, " and "), args[len(names)])
		}
		return nil
	}
}
