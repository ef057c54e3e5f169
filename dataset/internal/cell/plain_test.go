package cell

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var plainPrefix = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

// checkPlain compares Plain with a regular expression and strconv, at the end of
// the text and before more of it, under both decimal marks.
func checkPlain(t *testing.T, text string) {
	t.Helper()
	prefix := plainPrefix.FindString(text)
	want, err := strconv.ParseFloat(prefix, 64)
	if err != nil {
		prefix, want = "", 0
	}
	swapped := strings.NewReplacer(".", ",", ",", ".").Replace(text)
	for _, tail := range []string{"", ";12345678901234567890123456789012345678901234567890"} {
		for mark, text := range map[byte]string{'.': text, ',': swapped} {
			if got, n, _ := Plain([]byte(text+tail), mark); n != len(prefix) || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("Plain(%q) = %v of %d bytes, want %v of %d", text+tail, got, n, want, len(prefix))
			}
		}
	}
	checkField(t, text, '.')
	checkField(t, swapped, ',')
}

var plainSeeds = []string{
	"", "-", ".", "-.", "+.5", "5.", "-0", "0e999", "1e", "1e+", "1e5x", "1.5e-3", "1e400", "1e-400", "4.9e-324", "1.7976931348623157e308",
	"9007199254740993", "9007199254740992.5", "18446744073709551616", "0.00000000000000000000123456789012345678", "1.00000000000000011102230246251565404236316680908203125",
	"0.9999999999999999999", "99999999999999999999", "1e64", "1e65", "1e-64", "1e99999999999999999999", "1.2345678\xb9", "1.23:45", "1.234", "-0.123", "-123.456", "1234.567", ".123", "1e+05", "1E-05", "1e,05", "1e+0x", "1e-99", "18439999999999999999", "18449999999999999999", "00000000000000000000001.5",
}

func TestPlainAgreesWithStrconv(t *testing.T) {
	for _, text := range plainSeeds {
		checkPlain(t, text)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		v := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(140)-70))
		checkPlain(t, strconv.FormatFloat(v, 'e', rng.IntN(22)-1, 64))
		checkPlain(t, strconv.FormatFloat(rng.NormFloat64()*math.Pow(10, float64(rng.IntN(24)-8)), 'f', rng.IntN(26)-1, 64))
		checkPlain(t, nearTie(rng, 17+rng.IntN(3)))
	}
}

func FuzzPlain(f *testing.F) {
	for _, text := range plainSeeds {
		f.Add(text)
	}
	f.Fuzz(checkPlain)
}
