package message_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

var (
	python  = message.Vocabulary{Front: setting.Python}
	program = message.Vocabulary{Front: setting.Program, Name: func(reference any) string {
		return map[any]string{message.Row(3): "line 5", message.Column(3): `column "Alpha"`, message.Class(1): `class "100%"`}[reference]
	}}
)

func TestEachFrontReadsItsOwnNames(t *testing.T) {
	for _, c := range []struct {
		err                       error
		inGo, inProgram, inPython string
	}{
		{message.BadOption(setting.Alphas, "give %s or %s, not %q", setting.Rule.To("aic"), setting.Folds.To(5), "Folds"),
			`Alphas: give Rule: "aic" or Folds: 5, not "Folds"`,
			`--alpha: give --select aic or --folds 5, not "Folds"`,
			`l1_ratio: give select="aic" or cv=5, not "Folds"`},
		{message.BadData(setting.X, 3, 3, "without %s, %s", message.Fold(2), message.New("at %s %.2f", setting.Lambda, 0.5)),
			"X, row 3, column 3: without fold 2, at lambda 0.50",
			`X, line 5, column "Alpha": without fold 2, at lambda 0.50`,
			"X, row 3, column 3: without fold 2, at alpha 0.50"},
		{message.BadData(setting.Responses, -1, 3, "no"), "Responses, column 3: no", "--target, column 3: no", "y, column 3: no"},
		{message.BadClasses([]int{9, 1}, "too few"),
			"too few (rows: class 0 has 9, class 1 has 1)",
			`too few (rows: class 0 has 9, class "100%" has 1)`,
			"too few (rows: class 0 has 9, class 1 has 1)"},
		{fmt.Errorf("a.csv: %w", message.Errorf("%w; try %s", message.Errorf("bad %s", setting.Tolerance), setting.Header.To("no"))),
			`a.csv: bad Tolerance; try Header: "no"`, "a.csv: bad --tol; try --header no", `a.csv: bad tol; try Header: "no"`},
	} {
		got := [...]string{c.err.Error(), message.Vocabulary{}.Explain(c.err), program.Explain(c.err), python.Explain(c.err)}
		if want := [...]string{c.inGo, c.inGo, c.inProgram, c.inPython}; got != want {
			t.Errorf("got  %q\nwant %q", got, want)
		}
	}
}

func TestErrorfWraps(t *testing.T) {
	if err := message.Errorf("%s: %w", setting.Sheet, io.EOF); !errors.Is(err, io.EOF) {
		t.Errorf("%v does not match its cause", err)
	}
}

func TestNotesFollowTheContext(t *testing.T) {
	if got := message.Note(t.Context(), "see %s", setting.MaxRank); got != "see MaxRank" {
		t.Errorf("by default: %q", got)
	}
	ctx := message.WithVocabulary(t.Context(), program)
	if got := message.Spell(ctx, message.New("see %s", setting.MaxRank)); len(got) != 1 || got[0] != "see --max-rank" {
		t.Errorf("for the program: %q", got)
	}
}
