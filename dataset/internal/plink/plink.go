// Package plink opens the .bed, .bim and .fam files of PLINK 1.
//
// A .bed has three bytes of header, and then for each variant two bits for each person,
// in whole bytes: 0 for two copies of allele 1, 1 for a missing call, 2 for one copy and 3 for none.
package plink

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/mapped"
)

// A Cohort is one or more sets of files about the same people.
type Cohort struct {
	People   []Person
	Variants []Variant
	// Place gives each variant's position by its id.
	Place map[string]int
	// files keep the variants' codes mapped.
	files []*mapped.File
}

// Values returns what each code stands for: copies of allele 1, or else the value given.
func Values(missing float64) [4]float64 { return [4]float64{2, missing, 1, 0} }

// Open maps each STEM.bed, and reads the STEM.bim and STEM.fam beside it.
func Open(paths []string) (*Cohort, error) {
	c := &Cohort{Place: map[string]int{}}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, filepath.Ext(path))
		bed, err := mapped.Open(path)
		if err == nil {
			err = checkHeader(bed.Bytes)
		}
		if err != nil {
			return nil, named(path, err)
		}
		people, err := readPeople(stem + ".fam")
		if err != nil {
			return nil, err
		}
		if c.files == nil {
			c.People = people
		} else if !slices.EqualFunc(people, c.People, func(a, b Person) bool { return a.ID == b.ID }) {
			return nil, fmt.Errorf("%s.fam does not list the people of %s in the same order", stem, paths[0])
		}
		first := len(c.Variants)
		if err := c.readVariants(stem + ".bim"); err != nil {
			return nil, err
		}
		if err := setCodes(c.Variants[first:], bed.Bytes[headerBytes:], len(people)); err != nil {
			return nil, named(path, err)
		}
		c.files = append(c.files, bed)
	}
	return c, nil
}

const headerBytes = 3

func checkHeader(bed []byte) error {
	switch {
	case len(bed) < headerBytes || !bytes.HasPrefix(bed, []byte{0x6c, 0x1b}):
		return errors.New("it does not start as a PLINK .bed file does")
	case bed[2] == 0:
		return errors.New("it is in the old order, person by person; convert it with plink2 --bfile STEM --make-bed")
	case bed[2] != 1:
		return errors.New("it is a .pgen file of PLINK 2; convert it with plink2 --pfile STEM --make-bed")
	}
	return nil
}

func setCodes(variants []Variant, codes []byte, people int) error {
	stride := (people + 3) / 4
	switch want := stride * len(variants); {
	case len(codes) != want && len(codes)%stride == 0:
		return fmt.Errorf("it holds %d variants of the %d people in its .fam, but its .bim lists %d", len(codes)/stride, people, len(variants))
	case len(codes) < want:
		return fmt.Errorf("it is truncated: the %d variants in its .bim and %d people in its .fam take %d bytes, and it has %d", len(variants), people, headerBytes+want, headerBytes+len(codes))
	case len(codes) > want:
		return fmt.Errorf("it is too long: the %d variants in its .bim and %d people in its .fam take %d bytes, and it has %d", len(variants), people, headerBytes+want, headerBytes+len(codes))
	}
	for j := range variants {
		variants[j].Codes = codes[j*stride:][:stride]
	}
	return nil
}
