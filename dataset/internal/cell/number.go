package cell

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Number is a number as people write it.
type Number struct {
	Value float64
	Unit  string // "%", a currency sign, or empty
}

var (
	signs    = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	exponent = regexp.MustCompile(`[eE][+-]?\d{1,4}$`)
)

// Parse reads all of text as a finite number with the given decimal mark. It
// takes thousands separators, a currency or percent sign (12% is 0.12),
// typographic and trailing minus signs, and accountants' brackets.
func Parse(text []byte, mark byte) (Number, bool) {
	if v, n, _ := Plain(text, mark); n > 0 && n == len(text) {
		return Number{Value: v}, true
	}
	if len(text) > 400 || !bytes.ContainsFunc(text, unicode.IsDigit) {
		return Number{}, false
	}
	s, unit, negative, ok := undress(signs.Replace(width.Fold.String(string(text))))
	if !ok {
		return Number{}, false
	}
	power := 0
	if strings.ContainsAny(s, "eE") {
		at := exponent.FindStringIndex(s)
		if at == nil {
			return Number{}, false
		}
		power, _ = strconv.Atoi(s[at[0]+1:])
		s = s[:at[0]]
	}
	if unit == "%" {
		power -= 2
	}
	whole, fraction, _ := strings.Cut(s, string(rune(mark)))
	whole, ok = ungroup(whole)
	if !ok || !allDigits(fraction) {
		return Number{}, false
	}
	v, err := strconv.ParseFloat(whole+"."+fraction+"e"+strconv.Itoa(power), 64)
	if negative {
		v = -v
	}
	return Number{v, unit}, err == nil
}

// undress takes at most one sign and one unit off the ends of s.
func undress(s string) (bare, unit string, negative, ok bool) {
	first := strings.IndexAny(s, "0123456789.,")
	if first < 0 {
		return "", "", false, false
	}
	last := strings.LastIndexAny(s, "0123456789.,") + 1
	before, after := strings.ReplaceAll(s[:first], " ", ""), strings.ReplaceAll(s[last:], " ", "")
	unit = before + after
	switch {
	case strings.Contains(before, "(") && strings.Contains(after, ")"):
		unit, negative = strings.Replace(before, "(", "", 1)+strings.Replace(after, ")", "", 1), true
	case strings.Contains(unit, "-"):
		unit, negative = strings.Replace(unit, "-", "", 1), true
	case strings.Contains(before, "+"):
		unit = strings.Replace(unit, "+", "", 1)
	}
	return s[first:last], unit, negative, unit == "" || unit == "%" || currency.MatchString(unit)
}

var currency = regexp.MustCompile(`^(\p{Sc}|[A-Z]{1,2}\$|USD|EUR|GBP|CHF|kr|zł|Kč|元|円)$`)

// ungroup removes one kind of thousands separator, if it stands between groups
// of three digits, or of two before the last as in India.
func ungroup(s string) (string, bool) {
	at := strings.IndexAny(s, ".,' ")
	if at < 0 {
		return s, allDigits(s)
	}
	groups := strings.Split(s, s[at:at+1])
	last := len(groups) - 1
	size := len(groups[1])
	ok := at > 0 && at <= size && s[0] != '0' && len(groups[last]) == 3 && (size == 3 || size == 2 && s[at] == ',')
	for _, group := range groups[1:last] {
		ok = ok && len(group) == size
	}
	s = strings.Join(groups, "")
	return s, ok && allDigits(s)
}

func allDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// Classify reports whether text is a number under either decimal mark, and what
// it shows about the mark.
func Classify(text []byte) (marks Marks, unit string, ok bool) {
	if _, n, marks := Plain(text, '.'); n > 0 && n == len(text) {
		return marks, "", true
	}
	point, byPoint := Parse(text, '.')
	comma, byComma := Parse(text, ',')
	switch {
	case !byComma && !byPoint:
		return 0, "", false
	case !byComma:
		return Point, point.Unit, true
	case !byPoint:
		return Comma, comma.Unit, true
	case point.Value == comma.Value:
		return 0, point.Unit, true
	case bytes.ContainsAny(text, ",，"):
		return MaybeComma, point.Unit, true
	}
	return MaybePoint, point.Unit, true
}

// IsNumber reports whether text is a number under either decimal mark.
func IsNumber(text []byte) bool {
	_, _, ok := Classify(text)
	return ok
}

// IsInfinite reports whether text is an infinity, or too large for a float64.
func IsInfinite(text []byte) bool {
	v, _ := strconv.ParseFloat(strings.Replace(signs.Replace(string(text)), "∞", "inf", 1), 64)
	return math.IsInf(v, 0)
}
