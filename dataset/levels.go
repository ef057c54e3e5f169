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
// Spellings of one level are named as in the model, or else by the first in byte order.
func (r *reader) setLevels(c *column) {
	texts, known := c.profile.texts, levelCodes(c.Levels)
	c.profile.texts = nil
	if r.model != nil {
		addTruths(known, c.Levels)
	}
	if c.codes = known; r.model != nil && c.role == predictor {
		return
	}
	names := map[string]string{}
	for text := range texts {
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
	c.Levels = slices.Compact(sortLevels(slices.AppendSeq([]string{}, maps.Values(names))))
	c.codes = levelCodes(c.Levels)
	for key, name := range names {
		c.codes[key] = c.codes[string(cell.Key([]byte(name)))]
	}
}

// truths are the keys of false and of true. The last two are taken only from a
// model, since in new data F or N may stand for something else.
var truths = [2][]string{{"false", "no", "0", "f", "n"}, {"true", "yes", "1", "t", "y"}}

// addTruths makes true, yes and 1 one level and false, no and 0 another, if the levels are no more than those two.
func addTruths(codes map[string]int, levels []string) {
	found := map[int]int{} // the level of each truth
	for k, level := range levels {
		key := strings.ToLower(string(cell.Key([]byte(level))))
		truth := slices.IndexFunc(truths[:], func(keys []string) bool { return slices.Contains(keys, key) })
		if _, repeated := found[truth]; key != "" && (truth < 0 || repeated) {
			return
		} else if key != "" {
			found[truth] = k
		}
	}
	for truth, k := range found {
		for _, key := range truths[truth][:3] {
			codes[key] = k
		}
	}
}

// caseTwins returns the first two levels that differ only in case, or nil.
func caseTwins(levels []string) []string {
	seen := make(map[string]string, len(levels))
	for _, level := range levels {
		lower := strings.ToLower(level)
		if twin, ok := seen[lower]; ok {
			return []string{twin, level}
		}
		seen[lower] = level
	}
	return nil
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
