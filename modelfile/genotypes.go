package modelfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Compact returns the file without the variants that no solution uses, which may be a million.
// The rest predict as before. [File.Write] saves a file in this form.
func (f *File) Compact() *File {
	r := f.Regression
	if r == nil || r.Encoding == nil || r.Encoding.Genome == nil || r.Model == nil || r.Model.Validate() != nil {
		return f
	}
	covariates := r.Encoding.Covariates()
	first, path := len(covariates.Features()), *r.Model.Path
	if path.Features != first+len(r.Encoding.Columns)-len(covariates.Columns) {
		return f
	}
	kept := vector.Indices(max(first, 1))
	for _, s := range path.Solutions {
		kept = append(kept, s.Index...)
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	encoding := *r.Encoding
	encoding.Columns = covariates.Columns
	for _, j := range kept[first:] {
		encoding.Columns = append(encoding.Columns, r.Encoding.Columns[len(covariates.Columns)+j-first])
	}
	path.Features, path.Deviations, path.Solutions = len(kept), vector.Pick(path.Deviations, kept), slices.Clone(path.Solutions)
	for k := range path.Solutions {
		index := slices.Clone(path.Solutions[k].Index)
		for i, j := range index {
			index[i], _ = slices.BinarySearch(kept, j)
		}
		path.Solutions[k].Index = index
	}
	file, regression, model := *f, *r, *r.Model
	file.Regression, regression.Model, regression.Encoding, model.Path = &regression, &model, &encoding, &path
	return &file
}

// WriteScores writes the variants of solution k as plink2 reads a score: a header, and then each
// one's id, counted allele and weight. With several outputs there is a weight for each.
func (r *Regression) WriteScores(w io.Writer, k int) error {
	path := r.Model.Path
	switch {
	case r.Encoding.Genome == nil:
		return errors.New("the model was not fitted to genotypes")
	case k < 0 || k >= len(path.Solutions):
		return fmt.Errorf("there is no step %d on a path of %d", k, len(path.Solutions))
	}
	out, features, s := bufio.NewWriter(w), r.Encoding.Features(), path.Solutions[k]
	headings := []string{"ID", "A1", "WEIGHT"}
	if path.Outputs > 1 {
		headings = headings[:2]
		for _, name := range r.Outputs() {
			headings = append(headings, strings.Join(strings.Fields(name), "_"))
		}
	}
	_, _ = fmt.Fprintln(out, strings.Join(headings, "\t")) // Flush returns any error
	for i, j := range s.Index {
		if c := r.Encoding.Columns[features[j].Column]; c.Variant != nil {
			cells := []string{c.Name, c.Variant.Allele}
			for _, weight := range s.Value[i*path.Outputs:][:path.Outputs] {
				cells = append(cells, strconv.FormatFloat(weight, 'g', -1, 64))
			}
			_, _ = fmt.Fprintln(out, strings.Join(cells, "\t"))
		}
	}
	return out.Flush()
}
