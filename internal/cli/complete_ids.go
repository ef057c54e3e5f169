package cli

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/riata-solver/riata/complete"
)

var (
	// floatID matches an integer as pandas and NumPy write it from a column of floats.
	floatID    = regexp.MustCompile(`^-?(\d+[.,]0+|\d\.\d+[eE]\+\d+)$`)
	fractional = regexp.MustCompile(`^[-+]?\d*[.,]\d+([eE][-+]?\d+)?$`)
)

// canonicalID gives one spelling to 7 and 7.0, and to composed and separate accents.
func canonicalID(text string) string {
	if strings.ContainsAny(text, ".,") && floatID.MatchString(text) {
		if v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && v == math.Trunc(v) && math.Abs(v) < 1<<53 {
			return strconv.FormatInt(int64(v), 10)
		}
	}
	return norm.NFC.String(text)
}

func allDigits(id string) bool { return strings.Trim(id, "0123456789") == "" }

// compareIDs puts whole numbers first, in numeric order, and then text.
func compareIDs(a, b string) int {
	length := func(id string) int {
		if allDigits(id) {
			return len(id)
		}
		return math.MaxInt
	}
	return cmp.Or(cmp.Compare(length(a), length(b)), strings.Compare(a, b))
}

// An idColumn is a column of a file read as ids. They are numbered in sorted
// order, so that the order of the file's rows has no bearing on a fit.
type idColumn struct {
	ids    []string
	index  []int32 // of each row's id, or -1 if it is missing
	blanks int
}

func newIDColumn(texts []string) *idColumn {
	c := &idColumn{index: make([]int32, len(texts))}
	spellings, canonical := map[string]int32{}, []string{}
	for i, text := range texts {
		k, seen := spellings[text]
		if !seen {
			k, canonical = int32(len(canonical)), append(canonical, strings.Clone(canonicalID(text)))
			spellings[text] = k
		}
		c.index[i] = k
	}
	c.ids = slices.DeleteFunc(slices.Clone(canonical), func(id string) bool { return id == "" })
	slices.SortFunc(c.ids, compareIDs)
	c.ids = slices.Compact(c.ids)
	for i, k := range renumber(c.index, canonical, c.ids) {
		if c.index[i] = k; k < 0 {
			c.blanks++
		}
	}
	return c
}

// positionsIn returns the position of each row's id in a side, or -1.
func (c *idColumn) positionsIn(side complete.Side) []int32 {
	return renumber(c.index, c.ids, idsOf(side))
}

// renumber turns positions in from into positions in to, with -1 for an id that is not there.
func renumber(index []int32, from, to []string) []int32 {
	positions := make(map[string]int32, len(to))
	for k, id := range to {
		positions[canonicalID(id)] = int32(k + 1)
	}
	moved := make([]int32, len(from))
	for k, id := range from {
		moved[k] = positions[id] - 1
	}
	out := make([]int32, len(index))
	for i, k := range index {
		if out[i] = -1; k >= 0 {
			out[i] = moved[k]
		}
	}
	return out
}

// distinct reports whether every row has an id of its own.
func (c *idColumn) distinct() bool { return len(c.ids) == len(c.index) }

func (c *idColumn) hasFractions() bool { return slices.ContainsFunc(c.ids, fractional.MatchString) }

// idsOf returns a side's ids, which are positions if it has none.
func idsOf(side complete.Side) []string {
	if len(side.IDs) > 0 {
		return side.IDs
	}
	ids := make([]string, side.Len())
	for k := range ids {
		ids[k] = strconv.Itoa(k + 1)
	}
	return ids
}
