package compat

import (
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/riata-solver/riata/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"riata": func() { os.Exit(cli.Main()) }})
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagInHelp    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`)
)

// The runs under --json are chosen to bring out the optional keys. The others end
// with a flag that takes a CSV file.
var (
	jsonRuns = []string{
		"fit diabetes.csv --target sex --family binomial --penalty mcp --gamma 3,4 --relax 0.5 --lambda-count 3 --test diabetes.csv",
		"fit diabetes.csv --target y --penalty garrote --select bic --lambda-count 3 -o model.json",
		"fit diabetes.csv --target y --bound 10 --no-intercept --no-standardize",
		"fit diabetes.csv --target y,sex --family cox --lambda 1",
		"path diabetes.csv --target y --lambda 1",
		"infer diabetes.csv --target y --splits 2 --penalty group",
		"infer diabetes.csv --target y --method debiased",
		"infer diabetes.csv --target y --method classical",
		"compare diabetes.csv --target y --lambda 1 --solver cd",
		"complete ratings.csv --lambda 5,10 -o ratings.json",
		"pursue sensing_A.csv sensing_b.csv",
		"graph diabetes.csv --lambda-count 3 --folds 2",
	}
	csvRuns = []string{
		"fit diabetes.csv --target y --lambda 1 --coefficients",
		"infer diabetes.csv --target y --splits 2 --output",
		"infer diabetes.csv --target y --method classical --output",
		"predict model.json diabetes.csv --output",
		"predict ratings.json ratings.csv --output",
		"complete ratings.csv --lambda 100 --factors",
		"complete ratings.csv --lambda 100 --recommend",
		"pursue sensing_A.csv sensing_b.csv --output",
		"graph diabetes.csv --lambda 0.5 --output",
	}
)

func TestProgram(t *testing.T) {
	folder := t.TempDir()
	must(0, os.CopyFS(folder, os.DirFS("../../examples")))
	run := func(line string) string {
		program := exec.Command("riata", strings.Fields(line)...)
		program.Dir = folder
		output, err := program.Output()
		if err != nil {
			t.Fatalf("riata %s: %v", line, err)
		}
		return string(output)
	}
	help := run("--help")
	features := flagsOf("riata", help)
	for _, command := range commandInHelp.FindAllStringSubmatch(help, -1) {
		features = append(features, flagsOf("riata "+command[1], run(command[1]+" --help"))...)
	}
	for _, line := range jsonRuns {
		var result any
		must(0, json.Unmarshal([]byte(run(line+" --json")), &result))
		features = append(features, keysOf("riata "+strings.Fields(line)[0]+" --json ", result)...)
	}
	for _, line := range csvRuns {
		run(line + " out.csv")
		headings, _, _ := strings.Cut(string(must(os.ReadFile(folder+"/out.csv"))), "\n")
		words := strings.Fields(line)
		features = append(features, "riata "+words[0]+" "+words[len(words)-1]+" writes "+headings)
	}
	checkRecord(t, "program.txt", features)
}

func flagsOf(command, help string) (flags []string) {
	for _, match := range flagInHelp.FindAllStringSubmatch(help, -1) {
		if flags = append(flags, command+" "+match[2]); match[1] != "" {
			flags = append(flags, command+" "+match[1])
		}
	}
	return flags
}

// keysOf lists the keys at every depth, as in .path[].gap.
func keysOf(prefix string, value any) (keys []string) {
	switch v := value.(type) {
	case map[string]any:
		for key, item := range v {
			keys = append(append(keys, prefix+"."+key), keysOf(prefix+"."+key, item)...)
		}
	case []any:
		for _, item := range v {
			keys = append(keys, keysOf(prefix+"[]", item)...)
		}
	}
	return keys
}
