package main

import "github.com/riata-solver/riata/internal/model/family"

// traits are those of a family's that a front needs, so that it tests no name.
type traits struct {
	Name     string           `json:"name"`
	Target   family.Target    `json:"target"`
	Measures []family.Measure `json:"measures"`
}

// families lists them all, the default first.
func families(*call, struct{}) (any, error) {
	var all []traits
	for _, f := range family.All() {
		t := f.Traits()
		all = append(all, traits{t.Name, t.Target, t.Measures})
	}
	return all, nil
}
