package dataset

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/suggest"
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

	numbered bool  // the names are x0 or x1 and so on, and need no maps
	among    []int // if set, resolve returns a place in this sorted list, which must have the column
}

const (
	notFound  = -1
	ambiguous = -2
)

// looseName ignores case, and the comment sign before a header.
func looseName(name string) string { return strings.ToLower(cell.Name(strings.TrimPrefix(name, "#"))) }

// find returns the column with that name, in any case if only one matches.
func (x *nameIndex) find(name string) int {
	if x.numbered {
		return x.findNumbered(looseName(name))
	}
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

func (x *nameIndex) findNumbered(name string) int {
	number, _ := strconv.Atoi(strings.TrimPrefix(name, "x"))
	for _, j := range []int{number, number - 1} {
		if j >= 0 && j < len(x.names) && x.names[j] == name {
			return j
		}
	}
	return notFound
}

// locate is find for a name or else a position.
func (x *nameIndex) locate(name string) int {
	j := x.find(name)
	if position, err := strconv.Atoi(strings.TrimSpace(name)); j == notFound && err == nil && position >= 1 && position <= len(x.names) {
		return position - 1
	}
	return j
}

// resolve returns the column that an option gives by name or position.
func (x *nameIndex) resolve(option setting.Setting, name string) (int, error) {
	j := x.locate(name)
	position, err := strconv.Atoi(strings.TrimSpace(name))
	switch {
	case j >= 0 && x.among != nil:
		j, _ = slices.BinarySearch(x.among, j)
		return j, nil
	case j >= 0:
		return j, nil
	case j == ambiguous:
		return 0, table.Usage("%s: several columns are called %q but for case; give the exact name or the position", option, name)
	case err != nil:
		return 0, table.Usage("%s: there is no column %q%s", option, name, x.hint(name))
	}
	return 0, table.Usage("%s: there is no column %d; positions run from 1 to %d", option, position, len(x.names))
}

// hint suggests a name that is near or contains the given one, or else lists the names.
func (x *nameIndex) hint(name string) string {
	if hint := suggest.Hint(name, x.names); hint != "" {
		return hint
	}
	part := looseName(name)
	longer := slices.DeleteFunc(slices.Clone(x.names), func(full string) bool { return !strings.Contains(strings.ToLower(full), part) })
	if len(longer) == 1 && len(part) > 2 {
		return "; did you mean " + table.Quote(longer[0]) + "?"
	}
	return "; the columns are " + table.List(x.names)
}
