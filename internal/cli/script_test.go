package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"riata": func() { os.Exit(Main()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, scriptParams("testdata/script"))
}

// scriptParams runs each script of a folder beside copies of examples/ and of
// the files in testdata/data, with the commands defined below.
func scriptParams(folder string) testscript.Params {
	return testscript.Params{
		Dir:  folder,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonAt, "near": near},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return errors.Join(
				os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS("../../examples")),
				os.CopyFS(env.WorkDir, os.DirFS("testdata/data")))
		},
	}
}

// exits STATUS COMMAND... runs a command and checks its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// json PATH VALUE... compares part of the JSON on standard output, such as
// path.0.value, with values as near does. The key # (in quotes) is a list's length.
func jsonAt(ts *testscript.TestScript, negate bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for key := range strings.SplitSeq(args[0], ".") {
		switch parent := value.(type) {
		case map[string]any:
			value = parent[key]
		case []any:
			if i, err := strconv.Atoi(key); err == nil {
				value = parent[i]
			} else if value = nil; key == "#" {
				value = len(parent)
			}
		}
		if value == nil {
			ts.Fatalf("no %s in %s", key, args[0])
		}
	}
	compare(ts, negate, fmt.Sprint(value), strings.Join(args[1:], " "))
}

// near FILE FILE compares the words of two files, with numbers equal to six digits.
func near(ts *testscript.TestScript, negate bool, args []string) {
	compare(ts, negate, ts.ReadFile(args[0]), ts.ReadFile(args[1]))
}

func compare(ts *testscript.TestScript, negate bool, got, want string) {
	separates := func(r rune) bool { return strings.ContainsRune(" ,[]\r\n", r) }
	a, b := strings.FieldsFunc(got, separates), strings.FieldsFunc(want, separates)
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		x, errX := number(a[i])
		y, errY := number(b[i])
		same = a[i] == b[i] || errX == nil && errY == nil && math.Abs(x-y) <= 1e-6*max(1, math.Abs(y))
	}
	if same == negate {
		ts.Fatalf("got\n%s\nagainst\n%s", got, want)
	}
}
