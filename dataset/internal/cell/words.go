package cell

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// lazily keeps the compiling of an expression out of the program's start.
func lazily(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

const (
	monthName = `(jan|feb|mar|mär|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)[a-z]*\.?`
	dayNumber = `\d\d?(\.|st|nd|rd|th)?`
	year      = `(\d\d){1,2}`
	weekday   = `([a-z]{2,10}\.?,? )?`
	zone      = `( ?[a-z]{1,5}| [a-z]+/[a-z_/]+)?( ?[+-]\d\d?:?(\d\d)?)?( [a-z]{3,5}| ?[\[(][^\])]+[\])])?`
	clock     = `(\d\d?[:.h-]\d\d([:.-]\d\d([.,:]\d+)?)?|\d\d?|\d{4}|\d{6}(\.\d+)?)( ?[ap]\.?m\.?)?` + zone
	day       = `\d{4}[-/.] ?\d\d?[-/.] ?\d\d?\.?|\d\d?[-/]\d\d?[-/]` + year + `|\d\d?\. ?\d\d?\. ?\d{4}|\d\d\.\d\d\.\d\d|\d{4}[年년] ?\d\d?[月월] ?\d\d?[日일]|` +
		dayNumber + `( of |[-/ ])?` + monthName + `,?[-/ ]?` + year + `|` + monthName + `[-/ ]+` + dayNumber + `,?[-/ ]` + year + `|\d{4}[-/ ]` + monthName + `[-/ ]\d\d?`

	// Days that only a time after them tells from other things: 20240131, 2024:01:31, 1.2.24, Jan 31.
	terseDay = `(19|20)\d\d[01]\d[0-3]\d|\d{4}:\d\d:\d\d|\d\d?\.\d\d?\.\d\d|` + monthName + ` +\d\d?`
	atTime   = `(,? +|,? at | - |[t_:-])` + clock
)

var (
	date     = lazily(`(?i)^` + weekday + `((` + day + `)(` + atTime + `|z|[+-]\d\d:\d\d)?|(` + terseDay + `)` + atTime + `( \d{4})?|\d\d?:[\d:]+( ?[ap]m)?,? (` + day + `))$`)
	quantity = lazily(`^([<>≤≥~]=? ?)?[-+−(]?(\p{Sc} ?)?[-−]?\.?\d[\d.,]* ?([\pL°][\pL\pN°/]*\.?)?( ?\p{Sc})?[+)]?$`)
	multiple = lazily(`(?i)^(k|m|mm|mn|b|bn|t|tn|tsd|mio|mrd|thousand|million|billion|lakh|cr|crore|万|亿|億|[kmgt]i?b)\.?$`)
)

// IsDate reports whether text is a date, with or without a time of day.
func IsDate(text []byte) bool {
	return len(text) >= 6 && len(text) <= 80 && bytes.ContainsAny(text, "0123456789") && date().Match(text)
}

// Quantity reports whether a word is a number with something about it, as are
// 12.5 kg, $3M and <5. Its unit is "" unless it has letters that are no mere scale, such as k or bn.
func Quantity(word []byte) (unit string, ok bool) {
	match := quantity().FindSubmatch(word)
	if match == nil || multiple().Match(match[3]) {
		return "", match != nil
	}
	return string(match[3]), true
}

const total = `(grand |sub-? ?)?totals?`

var (
	totalLabel     = lazily(`(?i)^(` + total + `|sum|summe|gesamt|totale|totaal|итого|合计|总计|合計|average|avg|mean|mittelwert|moyenne|平均)\.?:?$`)
	statisticLabel = lazily(`(?i)^(median|min(imum)?|max(imum)?|count|n|sd|se|st(an)?d(ard)?\.? ?(dev(iation)?)?|stdev|var(iance)?|range|\d\d%)\.?:?$`)
	subtotalLabel  = lazily(`(?i)^` + total + `\b|\b` + total + `:?$`)
)

// IsTotal reports whether text is the label of a row of sums or averages.
func IsTotal(text []byte) bool { return totalLabel().Match(text) }

// IsStatistic reports whether text could label a row of some other statistic, as Max could.
func IsStatistic(text []byte) bool { return statisticLabel().Match(text) }

// IsSubtotal reports whether text starts or ends with the word total.
func IsSubtotal(text string) bool {
	return (strings.Contains(text, "otal") || strings.Contains(text, "OTAL")) && subtotalLabel().MatchString(text)
}
