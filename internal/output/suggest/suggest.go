// Package suggest guesses which name a mistyped one was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

// Hint returns `; did you mean "name"?` for the first of the names closest to
// typed, or "" if none is within a slip for every three letters.
func Hint(typed string, names []string) string {
	const longest = 200 // the distance takes quadratic time
	word := []rune(strings.ToLower(typed))
	hint, limit := "", max(1, len(word)/3)
	for _, name := range names {
		other := []rune(strings.ToLower(name))
		if len(word) > longest || max(len(word)-len(other), len(other)-len(word)) > limit {
			continue
		}
		if d := distance(word, other); d <= limit && d < max(len(word), len(other)) {
			hint, limit = fmt.Sprintf("; did you mean %q?", name), d-1
		}
	}
	return hint
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			row[j+1] = 1 + min(old[j+1], row[j], old[j])
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
