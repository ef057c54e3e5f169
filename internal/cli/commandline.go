package cli

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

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
