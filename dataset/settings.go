package dataset

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

const (
	missingImpute = "impute"
	missingDrop   = "drop"
	missingError  = "error"
)

// settings are Options that have been checked.
type settings struct {
	Options
	format  format.Options
	decimal table.Mode // Skip if it is to be detected
	missing *table.MissingMarks
	folds   foldColumn
}

func (o Options) check() (*settings, error) {
	s := &settings{Options: o, format: format.Options{Sheet: o.Sheet, Threads: o.Threads}, missing: table.NewMissingMarks(o.MissingMarks)}
	s.format.Reserve = s.reserve
	var ok bool
	if s.format.Charset, ok = input.CharsetNamed(o.Charset); !ok {
		return nil, table.Usage("%s: %q is not a known encoding; try utf-8, windows-1251, shift_jis or the like", setting.Charset, o.Charset)
	}
	if s.format.Delimiter, ok = delimiters[strings.ToLower(o.Delimiter)]; !ok {
		if len(o.Delimiter) != 1 || !format.CanDelimit(o.Delimiter[0]) {
			return nil, table.Usage("%s takes comma, semicolon, tab, pipe, space or one other ASCII sign, not %q", setting.Delimiter, o.Delimiter)
		}
		s.format.Delimiter = o.Delimiter[0]
	}
	if s.decimal, ok = decimalMarks[strings.ToLower(o.Decimal)]; !ok {
		return nil, table.Usage("%s takes point or comma, not %q", setting.Decimal, o.Decimal)
	}
	if s.format.Header, ok = headers[strings.ToLower(o.Header)]; !ok {
		return nil, table.Usage("%s takes yes, no or auto, not %q", setting.Header, o.Header)
	}
	if !slices.Contains([]string{"", missingImpute, missingDrop, missingError}, o.Missing) {
		return nil, table.Usage("%s takes impute, drop or error, not %q", setting.Missing, o.Missing)
	}
	if o.Offset != "" && o.Exposure != "" {
		return nil, table.Usage("the log of %s is the offset, so give either that or %s", setting.Exposure, setting.Offset)
	}
	var err error
	if s.folds, err = o.foldColumn(); err != nil {
		return nil, err
	}
	if err := o.checkKnots(); err != nil {
		return nil, err
	}
	for _, name := range slices.Concat(o.Target, o.Drop, o.Categorical, o.Numeric, s.roleNames()) {
		if _, err := strconv.Atoi(name); err != nil && name != "" {
			s.format.Expect = append(s.format.Expect, name)
		}
	}
	return s, nil
}

// roleNames lists the columns that are neither predictors nor targets, with "" for each that is not given.
func (s *settings) roleNames() []string {
	return []string{s.Weights, s.Offset, s.Exposure, s.Trials, s.Strata, s.folds.name}
}

var (
	delimiters   = map[string]byte{"": 0, "auto": 0, "comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "pipe": '|', "space": ' '}
	decimalMarks = map[string]table.Mode{"": table.Skip, "auto": table.Skip, ".": table.Point, "point": table.Point, ",": table.Comma, "comma": table.Comma}
	headers      = map[string]format.Header{"": format.HeaderAuto, "auto": format.HeaderAuto, "yes": format.HeaderYes, "no": format.HeaderNo}
)

// policy is the missing-value policy, or fallback if none was chosen.
func (s *settings) policy(fallback string) string { return cmp.Or(s.Missing, fallback, missingImpute) }

func (s *settings) pass(modes []table.Mode) table.Pass {
	return table.Pass{Modes: modes, Missing: s.missing, Threads: s.Threads, Progress: s.Progress}
}
