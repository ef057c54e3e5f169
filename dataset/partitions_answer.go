package dataset

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// An inquiry is put to one column of every partition. It is for a profile, unless it has a Probe or asks for Examples.
type inquiry struct {
	Mode table.Mode
	// Glance says that the first rows are enough.
	Glance   bool
	Examples bool
	Probe    *median.Probe
}

// A finding answers an inquiry for some partitions.
type finding struct {
	// These are the fields of a profile.
	Missing, Words, Dressed int
	Marks                   cell.Marks
	Units                   []string
	Texts                   map[string]int

	// Labelled is set if the column is stored as text.
	Labelled bool
	// Medians holds the least and the greatest of the partitions' own, if there are numbers.
	Medians []float64
	Probed  median.Finding
	// Examples holds the first cell of each form, by row.
	Examples []table.Cell
}

func (f *finding) profile() *profile {
	return &profile{f.Missing, f.Words, f.Dressed, f.Marks, f.Units, f.Texts}
}

func (f *finding) addProfile(more *profile) {
	p := f.profile()
	p.merge(more)
	f.Missing, f.Words, f.Dressed, f.Marks, f.Units, f.Texts = p.missing, p.words, p.dressed, p.marks, p.units, p.texts
}

// A form is all that decides whether a cell is at fault.
type form struct {
	missing, number, quantity bool
	marks                     cell.Marks
	unit                      string
}

func formOf(text []byte) form {
	marks, unit, _ := cell.Classify(text)
	_, quantity := cell.Quantity(text)
	return form{cell.MissingNumber(text), cell.IsNumber(text), quantity, marks, unit}
}

func (f *finding) addExamples(cells []table.Cell, first int) {
	seen := map[form]bool{}
	for _, example := range f.Examples {
		seen[formOf(example.Text)] = true
	}
	for _, x := range cells {
		if form := formOf(x.Text); !seen[form] {
			seen[form], f.Examples = true, append(f.Examples, table.Cell{Row: first + x.Row, Text: x.Text})
		}
	}
}

func (f *finding) merge(next *finding) {
	f.addProfile(next.profile())
	f.addExamples(next.Examples, 0)
	f.Probed.Merge(next.Probed)
	f.Labelled = f.Labelled || next.Labelled
	if both := slices.Concat(f.Medians, next.Medians); len(both) > 0 {
		f.Medians = []float64{slices.Min(both), slices.Max(both)}
	}
}

// inquiryRows are decoded at a time.
const inquiryRows = 1 << 14

func (q inquiry) answer(s Series, first int) (found finding) {
	found.Labelled = s.Labels != nil
	var numbers []float64
	for values := range slices.Chunk(s.Values, inquiryRows) {
		cells := &table.Column{Mode: q.Mode, Values: make([]float64, len(values))}
		if s.fill(cells, values); q.Examples {
			found.addExamples(cells.Cells, first)
		} else if q.Probe == nil {
			found.addProfile(new(newProfile(cells)))
		}
		if q.Glance {
			break
		}
		if first += len(values); q.Mode.Numeric() {
			numbers = appendNumbers(slices.Grow(numbers, len(s.Values)-len(numbers)), cells)
		}
	}
	if q.Probe != nil {
		found.Probed = q.Probe.Of(numbers)
	} else if len(numbers) > 0 {
		found.Medians = slices.Repeat([]float64{median.Of(numbers, make([]float64, len(numbers)))}, 2)
	}
	return found
}

// appendNumbers appends those of a numeric column that are finite.
func appendNumbers(numbers []float64, cells *table.Column) []float64 {
	for _, odd := range cells.Cells {
		if number, ok := cell.Parse(odd.Text, byte(cells.Mode)); ok {
			numbers = append(numbers, number.Value)
		}
	}
	for _, v := range cells.Values {
		if !math.IsNaN(v) {
			numbers = append(numbers, v)
		}
	}
	return numbers
}

func answerInquiries(ctx context.Context, question []byte, columns []Series, first int) ([]byte, error) {
	inquiries, err := decodeList[inquiry](question, len(columns))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(inquiries, func(q inquiry) bool { return q.Probe != nil && !q.Probe.Valid() }) {
		return nil, errDamagedMessage
	}
	findings := make([]finding, len(columns))
	for k, s := range columns {
		if err := errors.Join(ctx.Err(), s.checkLabels()); err != nil {
			return nil, err
		}
		findings[k] = inquiries[k].answer(s, first)
	}
	return encodeList(findings), nil
}

func mergeAnswers(answers [][]byte) ([]byte, error) {
	var total []finding
	for _, answer := range answers {
		next, err := decodeFindings(answer, len(total))
		if err != nil {
			return nil, err
		}
		for k := range total {
			if len(total[k].Probed.Counts) != len(next[k].Probed.Counts) {
				return nil, errDamagedMessage
			}
			total[k].merge(&next[k])
		}
		if total == nil {
			total = next
		}
	}
	return encodeList(total), nil
}

func encodeList[T inquiry | finding](list []T) []byte {
	var out bytes.Buffer
	_ = gob.NewEncoder(&out).Encode(list) // a Buffer cannot fail, and these types can be encoded
	return out.Bytes()
}

var errDamagedMessage = errors.New("the message is damaged, or comes from another version of Riata")

// decodeList expects a length, or any if that is 0.
func decodeList[T inquiry | finding](data []byte, length int) (list []T, err error) {
	if gob.NewDecoder(bytes.NewReader(data)).Decode(&list) != nil || length > 0 && len(list) != length {
		return nil, errDamagedMessage
	}
	return list, nil
}

func decodeFindings(data []byte, length int) ([]finding, error) {
	findings, err := decodeList[finding](data, length)
	if slices.ContainsFunc(findings, func(f finding) bool { return !f.Probed.Valid() }) {
		return nil, errDamagedMessage
	}
	return findings, err
}
