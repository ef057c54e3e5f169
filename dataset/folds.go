package dataset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A foldColumn is the column that folds are made from, and the option that names it.
type foldColumn struct {
	option setting.Setting
	name   string
}

func (o *Options) foldColumn() (chosen foldColumn, err error) {
	for _, c := range []foldColumn{{setting.FoldColumn, o.FoldColumn}, {setting.FoldBy, o.FoldBy}, {setting.FoldTime, o.FoldTime}} {
		if c.name != "" && chosen.name != "" {
			return chosen, table.Usage("give either %s or %s", chosen.option, c.option)
		}
		if c.name != "" {
			chosen = c
		}
	}
	return chosen, nil
}

// readTimes sets the Times, if the fold column holds them.
func (r *reader) readTimes(d *Data) error {
	if r.folds.option != setting.FoldTime || d.Folds == nil {
		return nil
	}
	parse, times := parseNumber, make([]float64, len(d.FoldNames))
	if slices.ContainsFunc(d.FoldNames, func(text string) bool { _, ok := parseDate(text); return ok }) {
		parse = parseDate
	}
	for k, text := range d.FoldNames {
		var ok bool
		if times[k], ok = parse(text); !ok && slices.Contains(d.Folds, k) {
			place := fmt.Sprintf("line %d, column %s", d.Lines[slices.Index(d.Folds, k)], table.Quote(r.withRole(fold).Name))
			return message.Errorf("%s: the order of %s is not known; %s takes either numbers, or dates with the year first, as in 2024-01-31 09:30",
				place, table.Quote(text), setting.FoldTime)
		}
	}
	d.Times = vector.Pick(times, d.Folds)
	return nil
}

func parseNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && vector.Finite(v)
}

// parseDate takes a time with no zone to be in UTC.
func parseDate(text string) (seconds float64, ok bool) {
	text = strings.NewReplacer("/", "-", "T", " ").Replace(strings.TrimSuffix(text, " UTC"))
	for _, layout := range []string{"2006-1-2", "2006-1-2 15:04:05", "2006-1-2 15:04:05Z07:00", "2006-1-2 15:04:05Z0700", "2006-1-2 15:04:05Z07", "2006-1-2 15:04", "2006-01"} {
		if t, err := time.Parse(layout, text); err == nil {
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9, true
		}
	}
	return 0, false
}
