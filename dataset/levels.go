package dataset

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// setLevels lists the levels that the survey saw, unless they are a model's.
// Spellings of one level are named by the first in byte order.
func (r *reader) setLevels(c *column) {
	if r.model == nil || c.role != predictor {
		known, names := levelCodes(c.Levels), map[string]string{}
		for text := range c.profile.texts {
			key := string(cell.Key([]byte(text)))
			if name, seen := names[key]; !seen || text < name {
				names[key] = text
			}
		}
		for key, name := range names {
			if k, ok := known[key]; ok && r.model != nil {
				names[key] = c.Levels[k]
			} else if !strings.EqualFold(key, name) {
				names[key] = key
			}
		}
		c.Levels = sortLevels(slices.AppendSeq([]string{}, maps.Values(names)))
	}
	c.codes, c.profile.texts = levelCodes(c.Levels), nil
}

func levelCodes(levels []string) map[string]int {
	codes := make(map[string]int, len(levels))
	for k, level := range levels {
		codes[string(cell.Key([]byte(level)))] = k
	}
	return codes
}

// sortLevels puts missing first, then numbers by value, then words.
func sortLevels(levels []string) []string {
	type entry struct {
		class int
		value float64
		key   []byte
		level string
	}
	entries := make([]entry, len(levels))
	for k, level := range levels {
		e := entry{class: 2 * min(len(level), 1), key: cell.Key([]byte(level)), level: level}
		if v, n, _ := cell.Plain(e.key, '.'); n > 0 && n == len(e.key) {
			e.class, e.value = 1, v
		}
		entries[k] = e
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.class, b.class), cmp.Compare(a.value, b.value), bytes.Compare(a.key, b.key))
	})
	for k, e := range entries {
		levels[k] = e.level
	}
	return levels
}
