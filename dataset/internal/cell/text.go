package cell

import (
	"bytes"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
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

// Key is equal for the spellings of one level: true and TRUE, 3 and 3.0, a day
// and its midnight, composed and separate accents. It is empty for a missing value.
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
		if day, ok := bytes.CutSuffix(text, []byte(" 00:00:00")); ok && len(day) == len(time.DateOnly) {
			return day
		}
		short := bytes.TrimRight(text, "0")
		if n := len(short) - 1; n > 0 && len(text)-n != 4 && (short[n] == '.' || short[n] == ',') && allDigits(strings.TrimPrefix(string(short[:n]), "-")) {
			return short[:n]
		}
	}
	return norm.NFC.Bytes(text)
}

var booleans = [][]byte{[]byte("true"), []byte("false"), []byte("yes"), []byte("no")}

// Truth returns 1 for true and yes, and 0 for false and no, in any case.
func Truth(text []byte) (v float64, ok bool) {
	k := slices.IndexFunc(booleans, func(word []byte) bool { return bytes.EqualFold(text, word) })
	return float64(1 - k&1), k >= 0
}

// Decode returns bytes of no declared encoding as UTF-8. If they are not that
// already they are taken for Windows-1252, under which no two become one.
func Decode(raw []byte) []byte {
	if utf8.Valid(raw) {
		return raw
	}
	var text []byte
	for _, c := range raw {
		text = utf8.AppendRune(text, Western(c))
	}
	return text
}

// Western decodes a byte of Windows-1252, or of Latin-1 for the five that the former lacks.
func Western(c byte) rune {
	if r := charmap.Windows1252.DecodeByte(c); r != utf8.RuneError {
		return r
	}
	return rune(c)
}
