package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/xuri/excelize/v2"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/setting"
)

// runOK runs the program in this process, and returns its standard output.
func runOK(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := (&app{args: args, stdout: &stdout, stderr: &stderr}).run(t.Context()); status != exitSuccess {
		t.Fatalf("riata %s: exit status %d\n%s", strings.Join(args, " "), status, &stderr)
	}
	return stdout.String()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func subcommand(t *testing.T, name string) *cobra.Command {
	command, _, err := new(app).rootCommand().Find([]string{name})
	check(t, err)
	return command
}

func TestHelpExamplesRunAsWritten(t *testing.T) {
	root := new(app).rootCommand()
	examples := root.Example
	for _, command := range root.Commands() {
		examples += "\n" + command.Example
	}
	folder := t.TempDir()
	check(t, os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")))
	t.Chdir(folder)
	for line := range strings.Lines(examples) {
		runOK(t, strings.Fields(line)[1:]...)
	}
}

func TestTheHelpOfFitOpensWithOneScreenForANewcomer(t *testing.T) {
	lines := strings.Split(runOK(t, "fit", "--help"), "\n")[:24]
	for _, line := range lines {
		if len(line) > 80 {
			t.Errorf("this line has over 80 columns: %s", line)
		}
	}
	screen, fit := strings.Join(lines, "\n"), subcommand(t, "fit")
	for _, want := range []string{"cross-validation", "riata fit DATA --target NAME", fit.Example,
		"\n  --target ", "\n  --family ", "\n  --penalty ", "\n  -o ", "\n  --report ", "\n  --stream ", dataHelp} {
		if !strings.Contains(screen, want) {
			t.Errorf("the first screen lacks %q:\n%s", want, screen)
		}
	}
	for _, flag := range regexp.MustCompile(`--([a-z-]+)`).FindAllStringSubmatch(fitHelp, -1) {
		if fit.Flag(flag[1]) == nil {
			t.Errorf("there is no flag %s", flag[0])
		}
	}
}

func TestEveryOptionHasItsFlag(t *testing.T) {
	fit := subcommand(t, "fit")
	for _, options := range []any{riata.Options{}, riata.Selection{}} {
		for field := range reflect.TypeOf(options).Fields() {
			libraryOnly := !field.IsExported() || slices.Contains([]string{"WarmStart", "Progress", "EqualFolds", "FoldScores", "TrainTest"}, field.Name)
			row, _ := setting.Named(field.Name)
			if !libraryOnly && fit.Flag(strings.TrimPrefix(row.Name(setting.Program), "--")) == nil {
				t.Errorf("%s has no flag", field.Name)
			}
		}
	}
}

func TestSheet(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "book.xlsx")
	_, err := book.NewSheet("Second")
	check(t, err)
	for sheet, slope := range map[string]int{"Sheet1": 5, "Second": 7} {
		for i, row := range [][]any{{"x", "y"}, {0, 0}, {1, slope}} {
			check(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
		}
	}
	check(t, book.SaveAs(path))
	summary := runOK(t, "fit", path, "--target", "y", "--lambda", "0", "--sheet", "Second")
	if !regexp.MustCompile(`\nx +7 `).MatchString(summary) {
		t.Errorf("want a slope of 7:\n%s", summary)
	}
}

func TestInterrupt(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to another process")
	}
	folder := t.TempDir()
	program := exec.Command("riata", "fit", "-", "--target", "y", "-o", filepath.Join(folder, "model.json"))
	stdin, err := program.StdinPipe()
	check(t, err)
	check(t, program.Start())
	// This is more than a pipe holds, so it returns only once the program is reading.
	_, err = io.WriteString(stdin, "x,y\n"+strings.Repeat("1,2\n", 1<<19))
	check(t, err)
	check(t, program.Process.Signal(os.Interrupt))
	err = program.Wait()
	if files, _ := os.ReadDir(folder); program.ProcessState.ExitCode() != exitInterrupted || len(files) > 0 {
		t.Errorf("got %v and the files %v, want status 130 and none", err, files)
	}
}

func TestProgressShowsOnlyOnATerminal(t *testing.T) {
	var screen bytes.Buffer
	if bar := (&app{stderr: &screen}).progress("Solving"); bar.terminal != nil {
		t.Error("a bar would be drawn on a pipe")
	}
	bar := progress{terminal: &screen, label: "Solving"}
	bar.update(1, 4)
	bar.clear()
	if text := screen.String(); !strings.Contains(text, "Solving  25%") || !strings.HasSuffix(text, " \r") {
		t.Errorf("got %q, want a bar at 25%% that is then wiped", text)
	}
}

func TestTableAlignsWideCharactersAndPoints(t *testing.T) {
	got := formatTable(column{"name", alignLeft, []string{"年龄段", "x", "last"}}, column{"value", alignPoint, []string{"-12.5", "0.125"}})
	if want := "name      value\n年龄段  -12.5\nx         0.125\nlast\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
