package plink

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// An ID is a person's FID and IID.
type ID struct{ Family, Individual string }

func (id ID) String() string { return table.Quote(strings.TrimSpace(id.Family + " " + id.Individual)) }

// A Person is a line of a .fam file.
type Person struct {
	ID
	// Sex and Phenotype are NaN where they are unknown.
	Sex, Phenotype float64
}

// A Variant is a line of a .bim file, and its part of the .bed.
type Variant struct {
	Chromosome, ID string
	Position       int
	Allele, Other  string
	Codes          []byte
}

func named(path string, err error) error {
	if errors.As(err, new(*fs.PathError)) {
		return err
	}
	return fmt.Errorf("%s: %w", path, err)
}

const fieldCount = 6

// eachLine calls visit with the fields of each line that is not blank.
func eachLine(path string, visit func(fields *[fieldCount]string) error) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("a .bed file needs its .bim and .fam beside it: %w", err)
	}
	number, visited := 0, false
	for line := range strings.Lines(strings.TrimPrefix(string(content), "\ufeff")) {
		var fields [fieldCount]string
		count := 0
		for field := range strings.FieldsSeq(line) {
			fields[min(count, fieldCount-1)] = field
			count++
		}
		if number++; count == fieldCount {
			visited, err = true, visit(&fields)
		} else if count > 0 {
			err = fmt.Errorf("there are %s, and not %d", table.Count(count, "field"), fieldCount)
		}
		if err != nil {
			return fmt.Errorf("%s, line %d: %w", path, number, err)
		}
	}
	if !visited {
		return fmt.Errorf("%s is empty", path)
	}
	return nil
}

// readPeople takes a phenotype of -9 as missing, and one of 0 too where the others are 1 for a control and 2 for a case.
func readPeople(path string) (people []Person, err error) {
	seen, caseControl := map[ID]bool{}, true
	err = eachLine(path, func(fields *[fieldCount]string) error {
		p := Person{ID: ID{fields[0], fields[1]}, Sex: math.NaN(), Phenotype: math.NaN()}
		if seen[p.ID] {
			return fmt.Errorf("the id %s is repeated", p.ID)
		}
		if fields[4] == "1" || fields[4] == "2" {
			p.Sex = float64(fields[4][0] - '0')
		}
		if value, err := strconv.ParseFloat(fields[5], 64); err == nil && value != -9 && !math.IsNaN(value) {
			p.Phenotype, caseControl = value, caseControl && (value == 0 || value == 1 || value == 2)
		}
		seen[p.ID], people = true, append(people, p)
		return nil
	})
	for i := range people {
		if caseControl && people[i].Phenotype == 0 {
			people[i].Phenotype = math.NaN()
		}
	}
	return people, err
}

func (c *Cohort) readVariants(path string) error {
	return eachLine(path, func(fields *[fieldCount]string) error {
		position, err := strconv.ParseFloat(fields[3], 64) // R writes some as 1e+05
		if err != nil || position != math.Trunc(position) || math.Abs(position) > math.MaxInt32 {
			return fmt.Errorf("%s is not a position", table.Quote(fields[3]))
		}
		v := Variant{Chromosome: fields[0], ID: fields[1], Position: int(position), Allele: fields[4], Other: fields[5]}
		if _, seen := c.Place[v.ID]; seen {
			return fmt.Errorf("the variant id %s is repeated; give each its own, as with plink2 --set-all-var-ids", table.Quote(v.ID))
		}
		c.Place[v.ID], c.Variants = len(c.Variants), append(c.Variants, v)
		return nil
	})
}
