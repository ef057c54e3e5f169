package cli

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/message"
)

// FuzzCompletionLayout requires that a table is refused, or gives finite cells within a shape that its ids match.
func FuzzCompletionLayout(f *testing.F) {
	for _, seed := range []string{
		"user,movie,rating,timestamp\n1,7,4.5,99\n2,7,,100\n", "rating,item,user_id\n3,a,u\n4,b,u\n", "1\t2\t3\n4\t5\t6\n",
		"name,a,b,c\nx,1,,3\ny,,2.5,1\n", ",id,a,b,c,d\n0,7,1,,3,4\n1,9,,2,1,\n", "1.5,,3\n,2,4\n", "1 1:2 3:4\n",
	} {
		f.Add(seed, uint8(0))
	}
	choices := []layoutFlags{{}, {layout: layoutTriples}, {layout: layoutTable}, {rowNames: "yes"}, {rowNames: "no"}, {row: "2"}, {column: "a", value: "1"}}
	path := filepath.Join(f.TempDir(), "cells")
	f.Fuzz(func(t *testing.T, content string, choice uint8) {
		check(t, os.WriteFile(path, []byte(content), 0o600))
		a := &app{stderr: io.Discard, quiet: true}
		m, err := a.readCells(t.Context(), path, dataset.Options{Threads: 1, MaxMemory: 1 << 20}, choices[int(choice)%len(choices)])
		if err != nil {
			return
		}
		if m.RowIDs != nil && len(m.RowIDs) != m.Rows || m.ColumnIDs != nil && len(m.ColumnIDs) != m.Columns {
			t.Errorf("%d by %d ids for %d by %d cells", len(m.RowIDs), len(m.ColumnIDs), m.Rows, m.Columns)
		}
		for _, c := range m.Cells {
			if c.Row < 0 || c.Row >= m.Rows || c.Column < 0 || c.Column >= m.Columns || math.IsInf(c.Value, 0) {
				t.Fatalf("the cell %+v is not one of a %d by %d matrix", c, m.Rows, m.Columns)
			}
		}
	})
}

// FuzzNamedFlags requires that flags which name columns, levels and classes are refused, or give a fit.
func FuzzNamedFlags(f *testing.F) {
	flags := []string{"interactions", "splines", "reference", "class-weights", "penalty-factors", "lower", "missing-marks"}
	for k, seed := range []string{"x:kind,x:z", "x,2", "kind=b", "no=2,yes=0.5", "x=0,kind=2", "z=-1,0", "9,c"} {
		f.Add(uint8(k), seed, uint8(0), "")
	}
	path := filepath.Join(f.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte("x,z,kind,y\n1,5,a,no\n2,3,b,yes\n3,9,c,no\n4,1,a,yes\n5,2,b,no\n6,7,c,yes\n8,4,a,no\n"), 0o600); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, first uint8, value string, second uint8, other string) {
		if strings.Contains(value+other, "@") {
			return // it would read any file
		}
		args := []string{"fit", path, "--target=y", "--family=binomial", "--lambda=0.1", "--threads=1", "--" + flags[int(first)%len(flags)] + "=" + value}
		if other != "" {
			args = append(args, "--"+flags[int(second)%len(flags)]+"="+other)
		}
		err := (&app{args: args, stdout: io.Discard, stderr: io.Discard}).execute(t.Context())
		if errors.Is(err, message.ErrInternal) || errors.Is(err, errNotConverged) {
			t.Error(err)
		}
	})
}
