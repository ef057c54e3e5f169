// Package setting is the one table of what each setting is called in Go, in the
// program, in Python and in R. A new setting costs one row of table.go, and a new front
// one column.
//
// Messages refer to a setting by its row and never by a name, so that each user
// reads the name that they typed: see package message.
package setting

import (
	"fmt"
	"slices"
	"strconv"
	"unicode"
)

// A Front is a way in to Riata, with its own names for the settings.
type Front int

// The fronts, in the order of the table's columns.
const (
	Go Front = iota
	Program
	Python
	R
	fronts
)

// FrontNamed returns the front that a client of the C interface asks for.
func FrontNamed(name string) (front Front, ok bool) {
	front, ok = map[string]Front{"go": Go, "program": Program, "python": Python, "r": R}[name]
	return front, ok
}

// A Setting is a row of the table: its name in each front, or "" where a front
// lacks it. Settings are comparable, and the zero Setting is none.
type Setting struct{ names [fronts]string }

var table []Setting

func row(field, flag, inPython, inR string) Setting {
	s := Setting{[fronts]string{Go: field, Program: flag, Python: inPython, R: inR}}
	table = append(table, s)
	return s
}

// All returns the rows of the table.
func All() []Setting { return slices.Clone(table) }

// Named returns the row of a Go field.
func Named(field string) (s Setting, ok bool) {
	i := slices.IndexFunc(table, func(s Setting) bool { return s.names[Go] == field })
	if i < 0 {
		return Setting{}, false
	}
	return table[i], true
}

// In reports whether a front has the setting.
func (s Setting) In(front Front) bool { return s.names[front] != "" }

// Name returns the setting's name in a front, or in Go if that front lacks it.
func (s Setting) Name(front Front) string {
	if !s.In(front) {
		front = Go
	}
	return s.names[front]
}

// String returns the name in Go.
func (s Setting) String() string { return s.names[Go] }

// Key returns the setting's key in JSON, which is its name in Go in snake case.
func (s Setting) Key() string {
	var key []rune
	for i, letter := range s.names[Go] {
		if i > 0 && unicode.IsUpper(letter) {
			key = append(key, '_')
		}
		key = append(key, unicode.ToLower(letter))
	}
	return string(key)
}

// A Choice is a setting with a value, as a user would write the two.
type Choice struct {
	setting Setting
	value   any
}

// To returns the setting with a value, which is a number or of a string type.
func (s Setting) To(value any) Choice { return Choice{s, value} }

// Name returns the choice as it is written in a front: Missing: "drop" in Go,
// --missing drop in the program, missing="drop" in Python, and missing = "drop" in R.
func (c Choice) Name(front Front) string {
	name, word := c.setting.Name(front), fmt.Sprint(c.value)
	literal := word
	if _, err := strconv.ParseFloat(word, 64); err != nil {
		literal = strconv.Quote(word)
	}
	switch {
	case front == Go || !c.setting.In(front):
		return name + ": " + literal
	case front == Program:
		return name + " " + word
	case front == R:
		return name + " = " + literal
	}
	return name + "=" + literal
}

// String returns the choice as it is written in Go.
func (c Choice) String() string { return c.Name(Go) }
