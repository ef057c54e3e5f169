package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/internal/output/atomicfile"
	"github.com/riata-solver/riata/internal/output/safetext"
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

// print writes a result to standard output: as one line of JSON, or else as the
// text, which must be safe for a terminal. Pass the result's slices through [list].
func (a *app) print(result any, text func() string) error {
	if a.json {
		return json.NewEncoder(a.stdout).Encode(result)
	}
	_, err := io.WriteString(a.stdout, text())
	return err
}

func (a *app) addJSONFlag(flags *pflag.FlagSet) {
	flags.BoolVar(&a.json, "json", false, "print the result as one JSON object instead of a table")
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

// asCSV makes a file's content of a function that writes rows, and may stop once ctx ends.
func asCSV(ctx context.Context, rows func(*safetext.CSVWriter)) func(io.Writer) error {
	return func(w io.Writer) error {
		out := safetext.NewCSVWriter(w)
		rows(out)
		return cmp.Or(out.Flush(), ctx.Err())
	}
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
