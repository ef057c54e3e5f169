package cell

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Trim removes padding: spaces of any kind, NULs and zero-width marks.
func Trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 95 && text[n-1]-'!' < 95 {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b'
	})
}

// Name is the usual form of a column's name: trimmed, with single spaces and
// composed accents.
func Name(text string) string {
	return norm.NFC.String(strings.Join(strings.Fields(string(Trim([]byte(text)))), " "))
}

// Missing reports whether text stands for a missing value in any column.
func Missing(text []byte) bool {
	switch string(text) {
	case "", "?", "NA", "na", "N/A", "n/a", "#N/A", "#NA", "<NA>", "NaN", "nan", "NAN", "-nan", "-NaN",
		"NaT", "null", "NULL", "Null", `\N`, "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!":
		return true
	}
	return false
}

// MissingNumber reports whether text stands for a missing value among numbers.
// That takes in words, such as None, that can be levels of a category.
func MissingNumber(text []byte) bool {
	if len(text) > len("missing") {
		return false
	}
	switch string(bytes.ToLower(text)) {
	case ".", "..", "-", "--", "–", "—", "none", "nil", "missing", "n.a.", "n/a", "na", "nan", "#nv":
		return true
	}
	return Missing(text)
}

// Key is equal for the spellings of one level: true and TRUE, 3 and 3.0, composed
// and separate accents. It is empty for a missing value.
func Key(text []byte) []byte {
	if Missing(text) {
		return nil
	}
	if len(text) <= len("false") {
		for _, word := range booleans {
			if bytes.EqualFold(text, word) {
				return word
			}
		}
	}
	if text[len(text)-1] == '0' {
		short := bytes.TrimRight(text, "0")
		if n := len(short) - 1; n > 0 && len(text)-n != 4 && (short[n] == '.' || short[n] == ',') && allDigits(strings.TrimPrefix(string(short[:n]), "-")) {
			return short[:n]
		}
	}
	return norm.NFC.Bytes(text)
}

var booleans = [][]byte{[]byte("true"), []byte("false"), []byte("yes"), []byte("no")}

const (
	monthName = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	clock     = `\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d:?(\d\d)?)?`
	day       = `\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/](\d\d){1,2}|\d\d?\.\d\d?\.\d{4}|\d\d\.\d\d\.\d\d|\d{4}年\d\d?月\d\d?日|` +
		`\d\d?\.?[- ]?` + monthName + `,?[- ]?(\d\d){1,2}|` + monthName + ` \d\d?,? \d{4}`
)

var (
	date     = regexp.MustCompile(`(?i)^(([a-z]{3,9},? )?(` + day + `)(,?[ t]` + clock + `)?)$`)
	quantity = regexp.MustCompile(`^[-+−]?\d[\d.,]* ?([\pL°][\pL\pN°/]*)$`)
)

// IsDate reports whether text is a date, with or without a time of day.
func IsDate(text []byte) bool {
	return len(text) >= 6 && len(text) <= 64 && bytes.ContainsAny(text, "0123456789") && date.Match(text)
}

// Unit returns the unit of a quantity such as 12.5 kg, or "".
func Unit(text []byte) string {
	if match := quantity.FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}
