//go:build cgo

package main

import (
	"fmt"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
)

func TestAnInteractionIsNotAPartOfItsFirstColumn(t *testing.T) {
	// The features are a, b, kind=p, kind=q, kind=r and a:b.
	e := &dataset.Encoding{Derived: []dataset.Derived{{Columns: []int{0, 1}}},
		Columns: []dataset.Column{{Name: "a"}, {Name: "b", Given: new(" b")}, {Name: "kind", Levels: []string{"p", "q", "r"}}}}
	for _, c := range []struct {
		named namedSettings
		want  string
	}{
		{namedSettings{PenaltyFactors: namedValues{[]string{"a"}, []float64{0}}}, "[0 1 1 1 1 1] [0 1 2 2 2 3] <nil>"},
		{namedSettings{PenaltyFactors: namedValues{[]string{"kind=q", "kind", "a:b", " b"}, []float64{2, 3, 4, 5}}}, "[1 5 3 2 3 4] [0 1 2 2 2 3] <nil>"},
		{namedSettings{Groups: namedValues{[]string{"a", " b"}, []float64{-1, -1}}}, "[] [6 6 2 2 2 3] <nil>"},
	} {
		o := riata.Options{Penalty: riata.Group}
		err := (&frameInput{Named: c.named}).apply(&o, e)
		if got := fmt.Sprint(o.PenaltyFactors, o.Groups, err); got != c.want {
			t.Errorf("%+v: the factors and groups are %s, and not %s", c.named, got, c.want)
		}
	}
}
