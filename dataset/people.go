package dataset

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/plink"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A roster is the table of what else is known of a cohort's people.
type roster struct {
	cohort *plink.Cohort
	// personOn is by line of the table.
	personOn  map[int]int
	strangers int // rows about people who are not in the cohort
}

// plinkMissing is PLINK's mark for a missing phenotype.
const plinkMissing = "-9"

// readPeople reads the targets and the covariates, with a row for everyone, and returns who has a target.
func readPeople(ctx context.Context, cohort *plink.Cohort, o Options) (*Data, *plink.Subset, error) {
	if o.MissingMarks = append(slices.Clone(o.MissingMarks), plinkMissing); o.Pheno == "" && o.Target == nil {
		o.Target = []string{"phenotype"}
	}
	s, err := o.check()
	if err != nil {
		return nil, nil, err
	}
	people := &roster{cohort: cohort}
	f, err := people.open(ctx, s)
	if err != nil {
		return nil, nil, err
	}
	d, err := s.readOpen(ctx, f, missingImpute, (*reader).planCovariates)
	if err != nil && o.Pheno == "" {
		err = message.Errorf("%w; %s names a file of phenotypes", err, setting.Pheno)
	}
	if err != nil {
		return nil, nil, err
	}
	rowOf := people.spreadTargets(ctx, d, o.CaseControl)
	return d, plink.NewSubset(len(rowOf), func(i int) bool { return rowOf[i] >= 0 }), nil
}

// planCovariates is planFit with only the Covariates as predictors, if any.
func (r *reader) planCovariates() error {
	if err := r.planFit(); err != nil {
		return err
	}
	r.dropPredictors()
	index := &nameIndex{names: r.file.Names}
	for _, name := range r.Covariates {
		c, err := r.claim(index, 0, setting.Covariates, name, predictor)
		if err != nil {
			return err
		}
		r.predictors = append(r.predictors, c)
	}
	return nil
}

// dropPredictors is for a file whose predictors come from elsewhere.
func (r *reader) dropPredictors() {
	for _, c := range r.predictors {
		c.role = ignored
	}
	r.predictors, r.needsNoPredictor = nil, true
}

// rereadPeople is readPeople for a model, whose covariates are e. ownFile says whether they came from one.
func rereadPeople(ctx context.Context, cohort *plink.Cohort, e *Encoding, o Options, need Need, ownFile bool) (*Data, error) {
	required := need.Target || e.Offset != nil || need.Strata && e.Strata != nil
	if wanted := len(e.Columns) > 0 && (need.Features == nil || slices.Contains(need.Features, true)); !wanted && !required {
		o.Pheno = ""
	} else if ownFile && o.Pheno == "" {
		return nil, table.Usage("the model needs columns of the file of phenotypes, such as %s; give %s", table.Quote(e.fileColumns()[0].Name), setting.Pheno)
	}
	people := &roster{cohort: cohort}
	d, err := e.read(ctx, o, need, func(s *settings) (*file, error) { return people.open(ctx, s) })
	if err != nil {
		return nil, err
	} else if need.Target {
		people.spreadTargets(ctx, d, o.CaseControl)
		return d, nil
	}
	rowOf := people.rows(d)
	absent := len(rowOf) - d.Rows
	if absent > 0 && (required || e.Missing == missingError || o.Missing == missingError) {
		return nil, fmt.Errorf("%s has no row for %d of the %d people, such as %s", o.Pheno, absent, len(rowOf), cohort.People[slices.Index(rowOf, -1)].ID)
	}
	d.note(ctx, absent > 0, "%s has no row for %d of the %d people, whose covariates count as missing", o.Pheno, absent, len(rowOf))
	d.spread(rowOf)
	d.Rows = len(rowOf)
	return d, nil
}

// open returns the file of phenotypes without its rows of strangers, or else the columns of the .fam.
func (p *roster) open(ctx context.Context, s *settings) (*file, error) {
	p.personOn = map[int]int{}
	if s.Pheno == "" {
		columns := []Series{{Name: "sex"}, {Name: "phenotype"}}
		for i, person := range p.cohort.People {
			columns[0].Values, columns[1].Values, p.personOn[i] = append(columns[0].Values, person.Sex), append(columns[1].Values, person.Phenotype), i
		}
		t, err := new(Encoding).tableOf(columns)
		return &file{Table: t, path: "the .fam file", close: func() {}}, err
	}
	f, err := s.open(ctx, s.Pheno)
	if err != nil {
		return nil, err
	}
	frame, err := table.Load(ctx, f.Table, s.pass(nil))
	if err == nil {
		err = p.match(f, frame)
	}
	if err != nil {
		f.close()
		return nil, inFile(s.Pheno, err)
	}
	return f, nil
}

// match finds each row's person: by FID and IID, by IID alone, or by the first two columns of a file with no names.
func (p *roster) match(f *file, frame *table.Frame) error {
	find := func(name string) int {
		return slices.IndexFunc(f.Names, func(other string) bool { return strings.EqualFold(strings.TrimPrefix(other, "#"), name) })
	}
	family, individual := find("FID"), find("IID")
	if !f.Header && len(f.Names) > 1 {
		family, individual = 0, 1
	} else if individual < 0 {
		return fmt.Errorf("it needs the columns FID and IID, and has %s", table.List(f.Names))
	}
	place, seen := map[plink.ID]int{}, map[plink.ID]bool{}
	for i, person := range p.cohort.People {
		if family < 0 {
			person.Family = ""
		}
		if place[person.ID] = i; len(place) <= i {
			return fmt.Errorf("it needs the column FID, since the .fam repeats the IID %s", person.ID)
		}
	}
	f.Omit = []int{}
	for row, line := range frame.Lines {
		id := plink.ID{Individual: string(frame.Cell(row, individual))}
		if family >= 0 {
			id.Family = string(frame.Cell(row, family))
		}
		i, known := place[id]
		switch {
		case !known:
			f.Omit = append(f.Omit, row)
		case seen[id]:
			return fmt.Errorf("%s: the id %s is repeated", f.Row(line), id)
		case row > 0 && line <= frame.Lines[row-1]:
			return fmt.Errorf("it must be one file, and not %s", f.Format)
		default:
			seen[id], p.personOn[line] = true, i
		}
	}
	if p.strangers = len(f.Omit); len(seen) == 0 {
		return fmt.Errorf("none of its ids is among those of the .fam, such as %s", p.cohort.People[0].ID)
	}
	return nil
}

// rows returns each person's row of the data, or -1.
func (p *roster) rows(d *Data) []int {
	rowOf := slices.Repeat([]int{-1}, len(p.cohort.People))
	for row, line := range d.Lines {
		rowOf[p.personOn[line]] = row
	}
	return rowOf
}

// spreadTargets gives everyone a row, of weight 0 if they have no target, and returns the rows that they had.
func (p *roster) spreadTargets(ctx context.Context, d *Data, caseControl bool) (rowOf []int) {
	rowOf = p.rows(d)
	if last := d.Targets[len(d.Targets)-1]; caseControl && last.Labels == nil && slices.Equal(slices.Compact(slices.Sorted(slices.Values(last.Values))), []float64{0, 1, 2}) {
		for i, row := range rowOf {
			if row >= 0 && last.Values[row] == 0 {
				rowOf[i], d.Rows = -1, d.Rows-1
			}
		}
	}
	d.LeftOut = len(rowOf) - d.Rows
	d.note(ctx, d.LeftOut > 0, "left out %d of the %d people, who have no phenotype", d.LeftOut, len(rowOf))
	d.note(ctx, p.strangers > 0, "left out %s of phenotypes with no genotypes", table.Count(p.strangers, "row"))
	if d.Weights == nil && d.LeftOut > 0 {
		d.Weights = slices.Repeat([]float64{1}, len(d.Lines))
	}
	d.spread(rowOf)
	return rowOf
}

// spread puts the rows in the given order. For -1 it makes one of weight 0, with missing predictors.
func (d *Data) spread(rowOf []int) {
	standIn, rows := slices.Max(rowOf), slices.Clone(rowOf)
	for i, row := range rows {
		if row < 0 {
			rows[i] = standIn
		}
	}
	for k := range d.Targets {
		d.Targets[k].Values = vector.Pick(d.Targets[k].Values, rows)
	}
	d.Weights, d.Offset, d.Trials, d.Times = vector.Pick(d.Weights, rows), vector.Pick(d.Offset, rows), vector.Pick(d.Trials, rows), vector.Pick(d.Times, rows)
	d.Strata, d.Folds, d.Lines = vector.Pick(d.Strata, rows), vector.Pick(d.Folds, rows), vector.Pick(d.Lines, rows)
	cells := make([]float64, 0, len(rows)*len(d.Features))
	for j, feature := range d.Features {
		for _, row := range rowOf {
			if row >= 0 {
				cells = append(cells, d.X.At(row, j))
			} else {
				cells = append(cells, d.Encoding.Columns[feature.Column].Median)
			}
		}
	}
	d.X = (*design.Matrix)(matrix.NewStrided(len(rows), len(d.Features), matrix.ColumnMajor, len(rows), cells))
	for i, row := range rowOf {
		if row < 0 && d.Weights != nil {
			d.Weights[i] = 0
		}
	}
}
