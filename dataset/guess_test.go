package dataset_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// The number of rows of a long file is guessed from its start.
func TestEveryRowIsReadWhenTheStartOfAFileMisleads(t *testing.T) {
	long := "0." + strings.Repeat("5", 90)
	for name, cells := range map[string][2]string{"too few": {long, "0.5"}, "too many": {"0.5", long}} {
		var text strings.Builder
		text.WriteString("y,x\n")
		rows := 0
		for ; text.Len() < 10<<20; rows++ {
			fmt.Fprintf(&text, "%s,%d\n", cells[text.Len()/(5<<20)], rows)
		}
		path := filepath.Join(t.TempDir(), "long.csv")
		if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
			t.Fatal(err)
		}
		data, err := dataset.Read(t.Context(), path, dataset.Options{Target: []string{"y"}})
		if err != nil {
			t.Fatal(name, err)
		}
		if got, _ := data.X.Dims(); got != rows || len(data.Targets[0].Values) != rows || data.X.At(rows-1, 0) != float64(rows-1) {
			t.Errorf("%s: read %d rows of %d", name, got, rows)
		}
	}
}
