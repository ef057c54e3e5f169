package cli

import (
	"encoding/csv"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riata-solver/riata/internal/shareddata"
)

// Public files, as they were published, need no more than a target, a family
// and columns to drop. The row counts are those their sources state.
func TestPublishedFilesFitAndPredict(t *testing.T) {
	for _, c := range []struct {
		name    string
		flags   []string
		rows    int
		leading string // a predictor well known to be among the strongest
	}{
		{"raw/winequality-red.csv", []string{"--target", "quality"}, 1599, "alcohol"},
		{"raw/auto-mpg.data", []string{"--target", "1"}, 398, "x5"},
		{"raw/ames_train.csv", []string{"--target", "SalePrice", "--drop", "Id"}, 1460, "GrLivArea"},
		{"raw/heart_scale", []string{"--family", "binomial"}, 270, "x12"},
		{"raw/real_estate_valuation.xlsx", []string{"--target", "Y house price of unit area", "--drop", "No"}, 414, "X3 distance"},
		{"hitters.csv", []string{"--target", "Salary"}, 322, "Hits"},
		{"lung.csv", []string{"--target", "time,status", "--family", "cox"}, 228, "ph.ecog"},
		{"bikeshare.csv", []string{"--target", "bikers", "--family", "poisson", "--drop", "casual,registered"}, 8645, "hr"},
	} {
		t.Run(c.name, func(t *testing.T) {
			data, model := shareddata.Path(t, c.name), filepath.Join(t.TempDir(), "model.json")
			if summary := runOK(t, append([]string{"fit", data, "-o", model, "--top", "3"}, c.flags...)...); !strings.Contains(summary, "\n"+c.leading) {
				t.Errorf("%s is not among the three largest terms:\n%s", c.leading, summary)
			}
			records, err := csv.NewReader(strings.NewReader(runOK(t, "predict", model, data))).ReadAll()
			check(t, err)
			if len(records) != 1+c.rows {
				t.Fatalf("got %d predictions, want %d", len(records)-1, c.rows)
			}
			for _, record := range records[1:] {
				_, err := number(record[0])
				check(t, err)
			}
		})
	}
}
