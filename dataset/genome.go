package dataset

import (
	"errors"
	"slices"
)

// A Person is a row of genotypes, by PLINK's FID and IID.
type Person struct{ Family, Individual string }

// A Variant is a place in the genome. Its feature counts the copies of Allele.
type Variant struct {
	Chromosome string `json:"chromosome"`
	Position   int    `json:"position"`
	Allele     string `json:"allele"`
	Other      string `json:"other"`
}

// A Genome describes all the variants that were fitted, of which a saved model keeps only those in use.
type Genome struct {
	Chromosomes []Chromosome `json:"chromosomes"`
	// Pheno is set if the other columns came from a file of their own, and not from the .fam.
	Pheno bool `json:"pheno,omitempty"`
}

// A Chromosome has so many Variants, at positions from Start to End.
type Chromosome struct {
	Name     string `json:"name"`
	Variants int    `json:"variants"`
	Start    int    `json:"start"`
	End      int    `json:"end"`
}

// Variants counts them all.
func (g *Genome) Variants() (count int) {
	for _, c := range g.Chromosomes {
		count += c.Variants
	}
	return count
}

func (g *Genome) add(v *Variant) {
	at := len(g.Chromosomes) - 1
	for at >= 0 && g.Chromosomes[at].Name != v.Chromosome {
		at--
	}
	if at < 0 {
		at, g.Chromosomes = len(g.Chromosomes), append(g.Chromosomes, Chromosome{Name: v.Chromosome, Start: v.Position, End: v.Position})
	}
	c := &g.Chromosomes[at]
	c.Variants, c.Start, c.End = c.Variants+1, min(c.Start, v.Position), max(c.End, v.Position)
}

// Covariates returns the encoding of the columns that are not variants.
func (e *Encoding) Covariates() *Encoding {
	own := *e
	if first := slices.IndexFunc(e.Columns, func(c Column) bool { return c.Variant != nil }); first >= 0 {
		own.Columns = e.Columns[:first:first]
	}
	own.Genome = nil
	return &own
}

// PenaltyFactors returns those that leave the covariates of genotypes unpenalized, or nil if there are none.
func (e *Encoding) PenaltyFactors() []float64 {
	covariates := e.Covariates()
	if e.Genome == nil || len(covariates.Columns) == 0 {
		return nil
	}
	return slices.Concat(make([]float64, len(covariates.Features())), slices.Repeat([]float64{1}, len(e.Columns)-len(covariates.Columns)))
}

func (e *Encoding) validateGenome() error {
	variants := e.Columns[len(e.Covariates().Columns):]
	switch {
	case e.Genome == nil && len(variants) == 0:
		return nil
	case e.Genome == nil || len(e.Derived) > 0:
		return errors.New("the encoding's variants need a genome, and allow no derived terms")
	case slices.ContainsFunc(variants, func(c Column) bool { return c.Variant == nil || c.Levels != nil }):
		return errors.New("the encoding's variants must be numeric, and come last")
	}
	return nil
}
