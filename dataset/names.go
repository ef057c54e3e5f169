package dataset

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// uniqueNames tidies names, calls an empty one by its position, and gives
// repeats the suffixes .2, .3 and so on.
func uniqueNames(names []string) []string {
	unique := make([]string, len(names))
	first := make(map[string]int, len(names))
	for j, name := range names {
		unique[j] = cell.Name(name)
		if _, seen := first[unique[j]]; !seen {
			first[unique[j]] = j
		}
	}
	suffix := map[string]int{}
	for j, base := range unique {
		if base != "" && first[base] == j {
			continue
		}
		if base == "" {
			base = "x" + strconv.Itoa(j+1)
		}
		name := base
		for _, taken := first[name]; taken; _, taken = first[name] {
			suffix[base] = max(suffix[base], 1) + 1
			name = base + "." + strconv.Itoa(suffix[base])
		}
		unique[j], first[name] = name, j
	}
	return unique
}

// A nameIndex finds columns by name.
type nameIndex struct {
	names        []string
	exact, loose map[string]int
}

const (
	notFound  = -1
	ambiguous = -2
)

func looseName(name string) string { return strings.ToLower(cell.Name(name)) }

// find returns the column with that name, in any case if only one matches.
func (x *nameIndex) find(name string) int {
	if x.exact == nil {
		x.exact = make(map[string]int, len(x.names))
		for j, name := range x.names {
			x.exact[name] = j
		}
	}
	if j, ok := x.exact[cell.Name(name)]; ok {
		return j
	}
	if x.loose == nil {
		x.loose = make(map[string]int, len(x.names))
		for j, name := range x.names {
			if _, seen := x.loose[looseName(name)]; seen {
				j = ambiguous
			}
			x.loose[looseName(name)] = j
		}
	}
	if j, ok := x.loose[looseName(name)]; ok {
		return j
	}
	return notFound
}

// resolve returns the column that a flag gives by name or position.
func (x *nameIndex) resolve(flag, name string) (int, error) {
	j := x.find(name)
	position, err := strconv.Atoi(strings.TrimSpace(name))
	switch {
	case j >= 0:
		return j, nil
	case j == ambiguous:
		return 0, table.Usage("%s: several columns are called %q but for case; give the exact name or the position", flag, name)
	case err != nil:
		return 0, table.Usage("%s: there is no column %q; %s", flag, name, x.hint(name))
	case position < 1 || position > len(x.names):
		return 0, table.Usage("%s: there is no column %d; positions run from 1 to %d", flag, position, len(x.names))
	}
	return position - 1, nil
}

// hint suggests the nearest name, or else lists the names.
func (x *nameIndex) hint(name string) string {
	if nearest := x.nearest(name); nearest != "" {
		return fmt.Sprintf("did you mean %s?", table.Quote(nearest))
	}
	return "the columns are " + list(x.names)
}

func (x *nameIndex) nearest(name string) (nearest string) {
	wanted := looseName(name)
	target := []rune(wanted)
	allowed := min((len(target)+1)/3, 3)
	least := allowed + 2
	for _, candidate := range x.names[:min(len(x.names), 100_000)] {
		lower := strings.ToLower(candidate)
		distance := least
		if other := []rune(lower); max(len(other)-len(target), len(target)-len(other)) <= allowed && len(target) < 200 {
			if d := editDistance(target, other); d <= allowed {
				distance = d
			}
		}
		if len(wanted) > 2 && strings.Contains(lower, wanted) {
			distance = min(distance, allowed+1)
		}
		if distance < least {
			nearest, least = candidate, distance
		}
	}
	return nearest
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(old[j+1], row[j], old[j]) + 1
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
