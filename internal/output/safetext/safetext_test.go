package safetext

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestTerminal(t *testing.T) {
	for in, want := range map[string]string{
		"Größe 房价":       "Größe 房价",
		"a\x1b[2Jb":      `a\x1b[2Jb`,
		"a\r\n\t\x7f":    `a\r\n\t\x7f`,
		"\u009b31m":      `\u009b31m`,
		"x\u202ey\u2028": `x\u202ey\u2028`,
		"\x9b\xff":       `\x9b\xff`,
	} {
		if got := Terminal(in); got != want {
			t.Errorf("Terminal(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCSVWriter(t *testing.T) {
	var out strings.Builder
	w := NewCSVWriter(&out)
	w.Text("=1+1", " @SUM(A1)", "-2+3", "+x", "\t=1", "-1", "+1.5e3", `a,"b"`, "")
	w.EndRow()
	w.Number(0.30000000000000004, -1e-300, 12345678, 0, 1e21)
	w.EndRow()
	want := `'=1+1,' @SUM(A1),'-2+3,'+x,\t=1,-1,+1.5e3,"a,""b""",` + "\n0.30000000000000004,-1e-300,12345678,0,1e+21\n"
	if err := w.Flush(); err != nil || out.String() != want {
		t.Errorf("wrote %q, %v; want %q", out.String(), err, want)
	}
}

func TestCSVWriterKeepsTheError(t *testing.T) {
	r, closed := io.Pipe()
	r.Close()
	w := NewCSVWriter(closed)
	w.Text(strings.Repeat("x", 1<<16))
	w.EndRow()
	if err := w.Flush(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Flush returned %v", err)
	}
}
