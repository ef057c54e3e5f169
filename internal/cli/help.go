package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	sectionKey = "section"
	// afterExamplesKey is that of a command's annotation with text to come between its examples and its flags.
	afterExamplesKey = "afterExamples"
	helpWidth        = 100
)

// section adds flags to a command under a heading of its help. A heading may be
// used again, and flags added directly to the command come last.
func section(command *cobra.Command, heading string, define func(*pflag.FlagSet)) {
	flags := newFlagSet()
	define(flags)
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{sectionKey: {heading}} })
	command.Flags().SortFlags = false
	command.Flags().AddFlagSet(flags)
}

func newFlagSet() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	return flags
}

func setHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("flagSections", flagSections)
	root.SetUsageTemplate(`Usage:
  {{if .Runnable}}{{.UseLine}}{{else}}{{.CommandPath}} COMMAND [flags]{{end}}
{{if .HasExample}}
Examples:
{{.Example}}
{{end}}{{with index .Annotations "` + afterExamplesKey + `"}}
{{.}}
{{end}}{{if .HasAvailableSubCommands}}
Commands:
{{range .Commands}}{{if .IsAvailableCommand}}  {{rpad .Name .NamePadding}} {{.Short}}
{{end}}{{end}}{{end}}{{flagSections .}}{{if .HasAvailableSubCommands}}
Run '{{.CommandPath}} COMMAND --help' for a command's flags and examples.
{{end}}`)
}

// flagSections lists a command's flags under their headings.
func flagSections(command *cobra.Command) string {
	var headings []string
	sections := map[string]*pflag.FlagSet{}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := append(slices.Clone(flag.Annotations[sectionKey]), "Flags")[0]
		if sections[heading] == nil {
			headings, sections[heading] = append(headings, heading), newFlagSet()
		}
		sections[heading].AddFlag(withPlaceholder(flag))
	})
	var text strings.Builder
	for _, heading := range headings {
		text.WriteString("\n" + heading + ":\n" + sections[heading].FlagUsagesWrapped(helpWidth))
	}
	return text.String()
}

// withPlaceholder serves a usage text of the form "`FILE`: what it is", whose
// first word names the flag's value and is not repeated in the description.
func withPlaceholder(flag *pflag.Flag) *pflag.Flag {
	name, usage, ok := strings.Cut(flag.Usage, "`: ")
	if !ok || !strings.HasPrefix(name, "`") {
		return flag
	}
	return &pflag.Flag{Name: flag.Name, Shorthand: flag.Shorthand, Usage: usage, Value: placeholder{name: name[1:]}}
}

type placeholder struct {
	parsed
	name string
}

func (p placeholder) Type() string { return p.name }
