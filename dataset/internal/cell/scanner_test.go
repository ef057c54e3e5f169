package cell

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// checkScanner compares a Scanner with Plain on every field of text, in runs of
// up to width fields.
func checkScanner(t *testing.T, text []byte, mark byte, width int) {
	t.Helper()
	const stride = 3
	s, values, marks := new(Scanner), make([]float64, stride*width), make([]Marks, width)
	s.Reset(text, ';', mark)
	for at := 0; at < len(text); {
		clear(marks)
		count, next := s.Run(at, values, stride, marks)
		for k, ended := 0, false; k <= count; k++ {
			if k == width || ended {
				if k < count || at != next {
					t.Fatalf("a run of %d goes on to %d, past its end at %d", count, next, at)
				}
				break
			}
			field := text[at : at+bytes.IndexAny(text[at:], ";\n")]
			want, n, shown := Plain(field, mark)
			if shown == 0 {
				shown = Padding(field)
			}
			if plain := n > 0 && n == len(field); plain != (k < count) || !plain && at != next {
				t.Fatalf("a run of %d up to %d has %q at %d as field %d", count, next, field, at, k)
			} else if plain && (math.Float64bits(values[k*stride]) != math.Float64bits(want) || marks[k] != shown) {
				t.Fatalf("%q was read as %v with marks %d, want %v with %d", field, values[k*stride], marks[k], want, shown)
			}
			at += len(field) + 1
			ended = text[at-1] == '\n'
		}
	}
}

// checkField puts a field amid digits and marks that it must not take in.
func checkField(t *testing.T, field string, mark byte) {
	t.Helper()
	const stepBytes = 64 // of the vector code
	around := strings.Repeat("7", stepBytes) + string(mark) + "7"
	checkScanner(t, []byte(around+";"+field+strings.Repeat(";7", stepBytes)+"\n"), mark, 2)
}

// nearTie returns so many digits of a number halfway between two float64s.
func nearTie(rng *rand.Rand, digits int) string {
	v := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(220)-110))
	halfway := new(big.Float).SetPrec(64).SetFloat64(v)
	halfway.Add(halfway, big.NewFloat(math.Nextafter(v, 0))).Quo(halfway, big.NewFloat(2))
	return halfway.Text('e', digits-1)
}

func TestScannerAgreesWithPlain(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	kinds := []func() string{
		func() string { return "" },
		func() string { return strconv.Itoa(rng.IntN(10)) },
		func() string { return plainSeeds[rng.IntN(len(plainSeeds))] },
		func() string { return nearTie(rng, 16+rng.IntN(10)) },
		func() string { return strconv.FormatUint(rng.Uint64()>>rng.IntN(12), 10) }, // often an exact tie
		func() string {
			return fmt.Sprintf("%d.%s", rng.Uint64()>>(10+rng.IntN(4)), []string{"5", "25", "75"}[rng.IntN(3)])
		},
		func() string {
			return strconv.FormatFloat(rng.NormFloat64()*math.Pow(10, float64(rng.IntN(12)-4)), 'f', rng.IntN(20)-1, 64)
		},
	}
	for first := range kinds {
		for last := first; last < len(kinds); last++ {
			var text []byte
			for range 3000 {
				text = append(append(text, kinds[first+rng.IntN(last-first+1)]()...), ";;;;;;;\n"[rng.IntN(8)])
			}
			checkScanner(t, append(text, '\n'), '.', 1+rng.IntN(12))
		}
	}
}

// Plain would hide a window that declined everything.
func TestWindowTakesUsualNumbers(t *testing.T) {
	for _, field := range []string{"0", "-7", "1.234", "-0.00012345678901234567", "-1.234567890123456789e-05", "1E+99", ".5"} {
		var s Scanner
		s.Reset([]byte(strings.Repeat(field+";", 200)+"\n"), ';', '.')
		if !s.seek(50 * (len(field) + 1)) {
			t.Errorf("%s was left to Plain", field)
		}
	}
}

func FuzzScanner(f *testing.F) {
	for k := range plainSeeds {
		f.Add(strings.Join(plainSeeds[k:min(k+4, len(plainSeeds))], ";"), uint8(k))
	}
	f.Fuzz(func(t *testing.T, line string, width uint8) {
		text := bytes.Repeat([]byte(line+"\n"), 1+600/(len(line)+1)) // so that each field falls all over a window
		checkScanner(t, text, ".,"[width&1], 1+int(width>>1))
	})
}

func BenchmarkScanner(b *testing.B) {
	for _, form := range []string{"%v,", "%.0f,", "%.3f,", "%.6f,", "%.18e,"} {
		b.Run(form, func(b *testing.B) {
			const numbers = 1 << 15
			rng := rand.New(rand.NewPCG(1, 2))
			var text []byte
			for range numbers {
				text = fmt.Appendf(text, form, rng.NormFloat64())
			}
			text[len(text)-1] = '\n'
			s, values, marks := new(Scanner), make([]float64, 64), make([]Marks, 64)
			for b.Loop() {
				s.Reset(text, ',', '.')
				for at := 0; at < len(text); {
					_, at = s.Run(at, values, 1, marks)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*numbers), "ns/number")
		})
	}
}
