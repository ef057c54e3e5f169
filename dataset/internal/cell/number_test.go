package cell

import (
	"math"
	"strings"
	"testing"
)

var dressed = map[string]Number{
	"1,234,567.5": {1234567.5, ""}, "12,34,567": {1234567, ""}, "1 234": {1234, ""}, "1’234.5": {1234.5, ""},
	"0.7%": {0.007, "%"}, "−1.5e−3": {-0.0015, ""}, "(1,000)": {-1000, ""}, "5-": {-5, ""}, "１２．５": {12.5, ""},
	"-$5": {-5, "$"}, "$-5": {-5, "$"}, "$(5)": {-5, "$"}, "R$ 5": {5, "R$"}, "+5 EUR": {5, "EUR"},
}

func TestParse(t *testing.T) {
	swap := strings.NewReplacer(".", ",", ",", ".", "．", "，")
	for text, want := range dressed {
		if got, ok := Parse([]byte(text), '.'); !ok || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, ok, want)
		}
		if got, ok := Parse([]byte(swap.Replace(text)), ','); (!ok || got != want) && text != "12,34,567" {
			t.Errorf("Parse(%q) with a comma = %v, %v; want %v", swap.Replace(text), got, ok, want)
		}
	}
	for _, text := range []string{
		"", "-", "$", "1,5", "1,23", "0,123", "1234,567", "1,,234", "1,234 567", "1.2.3", "1 2", "1-2", "--1", "-(1)", "(1", "3+", "5 kg",
		"$5%", "1e", "e5", "1e999", "inf", "0x10", "1_000", "2024-01-02", "01.02.2024", "12:30", "<5", "192.168.100.200.",
	} {
		if got, ok := Parse([]byte(text), '.'); ok {
			t.Errorf("Parse(%q) = %v", text, got)
		}
	}
}

func TestIsDate(t *testing.T) {
	for want, texts := range map[bool][]string{
		true: {
			"2024-01-31", "2024-01-31T10:00:00.5Z", "1/31/24 1:05 PM", "31.01.2024", "31 Jan 2024", "31-Jan-24", "Monday, January 1, 2024", "2024年1月31日",
			"Fri Jan  5 13:04:05 2024", "Fri Jan 05 13:04:05 +0000 2024", "Fri, 05 Jan 2024 13:04:05 EST", "05/Jan/2024:13:04:05 +0100", "20240105T130405Z",
			"05JAN2024:13:04:05", "January 5th, 2024 at 1:04 p.m.", "2024-01-05 13:04:05.25 +0100 CET", "2024-01-05T13:04+01:00[Europe/Paris]", "13:04 05/01/2024",
		},
		false: {"January", "1.2.10", "10-19", "12:30:00", "A-2024-01", "2024-01", "20240105", "10.1.20.30", "555-12-3456"},
	} {
		for _, text := range texts {
			if IsDate([]byte(text)) != want {
				t.Errorf("IsDate(%q) is not %v", text, want)
			}
		}
	}
}

// FuzzParse requires that a cell that shows nothing about the mark reads the same
// under both, and that one that settles it reads under only one.
func FuzzParse(f *testing.F) {
	for text := range dressed {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		marks, _, ok := Classify(text)
		point, byPoint := Parse(text, '.')
		comma, byComma := Parse(text, ',')
		if ok != (byPoint || byComma) || math.IsInf(point.Value, 0) && byPoint || ok && marks == 0 && point != comma || marks == Comma && byPoint || marks == Point && !byPoint {
			t.Errorf("%q has the marks %d, but reads as %v, %v and %v, %v", text, marks, point, byPoint, comma, byComma)
		}
		Key(text)
	})
}
