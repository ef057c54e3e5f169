package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/internal/atomicfile"
	"github.com/riata-solver/riata/internal/safetext"
)

// outputHeading is the section of the flags that say where a result goes, and
// do not change it.
const outputHeading = "Output"

// note tells the user of guesses and repairs, on standard error.
func (a *app) note(notes ...string) {
	if a.quiet {
		return
	}
	for _, note := range notes {
		fmt.Fprintln(a.stderr, "note:", safetext.Terminal(note))
	}
}

// printJSON prints a result as one line of JSON. Pass its slices through [list].
func (a *app) printJSON(result any) error { return json.NewEncoder(a.stdout).Encode(result) }

// print writes text that is already safe for a terminal to standard output.
func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return err
}

// list returns an empty slice in place of nil, which JSON would show as null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// checkOutputs makes sure, before any long work, that each output can be
// written and is neither an input nor another output. It skips empty names.
func checkOutputs(outputs []string, inputs ...string) error {
	for i, output := range outputs {
		same := func(other string) bool {
			if other == "-" {
				other = os.Stdin.Name() // the shell may have opened a file as standard input
			}
			return other != "" && atomicfile.Same(output, other)
		}
		switch {
		case output == "":
			continue
		case output == "-":
			return usagef("- is not a file to write to: give a file name")
		case slices.ContainsFunc(inputs, same):
			return usagef("%s is an input, and would be overwritten: write to another file", output)
		case slices.ContainsFunc(outputs[:i], same):
			return usagef("%s is named for two outputs", output)
		}
		if err := atomicfile.Check(output); err != nil {
			return err
		}
	}
	return nil
}

// writeFile writes a whole file or none of it. An empty path writes nothing.
func writeFile(ctx context.Context, path string, fill func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, func(w io.Writer) error { return fill(interruptible{ctx, w}) })
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// commandLine returns the command that reproduces a result, in POSIX shell
// syntax. It leaves out the flags that have no bearing on the result.
func (a *app) commandLine(command *cobra.Command) string {
	var words []string
	flags := newFlagSet()
	flags.AddFlagSet(command.Flags())
	// These arguments have been parsed once already, without error.
	_ = flags.ParseAll(a.args, func(flag *pflag.Flag, value string) error {
		switch name := "--" + flag.Name; {
		case slices.Contains(flag.Annotations[sectionKey], outputHeading), flag.Name == "threads", flag.Name == "quiet":
		case flag.NoOptDefVal == "":
			words = append(words, name, shellQuote(value))
		case flag.NoOptDefVal == value:
			words = append(words, name)
		default:
			words = append(words, name+"="+shellQuote(value))
		}
		return nil
	})
	start := []string{command.CommandPath()}
	for _, file := range command.Flags().Args() {
		if len(file) > 1 && file[0] == '-' {
			file = "./" + file
		}
		start = append(start, shellQuote(file))
	}
	return strings.Join(append(start, words...), " ")
}

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
