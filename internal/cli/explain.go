package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/describe"
)

// flagWords names each setting by its flag.
var flagWords = message.Vocabulary{Front: setting.Program}

// words is flagWords with this file's lines, column names and labels.
func (p *problem) words() message.Vocabulary {
	words := flagWords
	words.Name = p.name
	return words
}

// withWords returns the context for a fit, under which its notes come in those words.
func (p *problem) withWords(ctx context.Context) context.Context {
	return message.WithVocabulary(ctx, p.words())
}

func (p *problem) name(reference any) string {
	t := p.table
	switch k := reference.(type) {
	case message.Row:
		if k >= 0 && int(k) < len(t.Lines) {
			return fmt.Sprint("line ", t.Lines[k])
		}
	case message.Column:
		if k >= 0 && int(k) < len(t.Features) {
			return fmt.Sprintf("column %q", t.Features[k].Name)
		}
	case message.Class:
		if int(k) < len(p.classes) {
			return fmt.Sprintf("class %q", p.classes[k])
		}
	case message.Fold:
		if int(k) < len(t.FoldNames) {
			return fmt.Sprintf("fold %q", t.FoldNames[k])
		}
		return fmt.Sprint("fold ", int(k)+1)
	}
	return ""
}

// explain gives a refusal of the library in terms of flags, lines, column names and labels.
func (p *problem) explain(err error) error {
	r, refused := errors.AsType[*message.Refusal](err)
	switch words := p.words(); {
	case !refused:
		return err
	case r.Kind == message.OfOption:
		return usagef("%s", words.Explain(err))
	case r.Kind == message.OfData:
		return fmt.Errorf("%s: %s", p.place(r.Row, p.columnName(r)), words.Spell(r.Reason))
	case len(r.Counts) <= len(p.classes):
		return fmt.Errorf("%s: %s (%s)", p.place(-1, p.columnName(r)), words.Spell(r.Reason), p.classCounts(r.Counts))
	}
	return err
}

// classCounts lists the smallest classes first, since a long list is cut short.
func (p *problem) classCounts(counts []int) string {
	classes := vector.Indices(len(counts))
	slices.SortStableFunc(classes, func(a, b int) int { return counts[a] - counts[b] })
	var items []string
	for _, k := range classes {
		items = append(items, fmt.Sprintf("%q has %s", p.classes[k], describe.Count(counts[k], "row")))
	}
	return describe.List(items, "and")
}

// place names a row of the data and a column, either of which may be absent.
func (p *problem) place(row int, column string) string {
	parts := []string{displayName(cmp.Or(p.pheno, p.path))}
	if line := p.name(message.Row(row)); line != "" {
		parts = append(parts, line)
	}
	if column != "" {
		parts = append(parts, fmt.Sprintf("column %q", column))
	}
	return strings.Join(parts, ", ")
}

func (p *problem) columnName(r *message.Refusal) string {
	t := p.table
	switch {
	case r.Setting == setting.X && r.Column >= 0 && r.Column < len(t.Features):
		return t.Features[r.Column].Name
	case r.Setting == setting.Responses && r.Column >= 0 && r.Column < len(t.Targets):
		return t.Targets[r.Column].Name
	case r.Setting == setting.Y && p.data.Start != nil:
		return t.Targets[1].Name
	case (r.Setting == setting.Y || r.Setting == setting.Start) && len(t.Targets) > 0:
		return t.Targets[0].Name
	case r.Setting == setting.Events && len(t.Targets) > 1:
		return t.Targets[len(t.Targets)-1].Name
	case r.Setting == setting.Strata && t.Encoding.Strata != nil:
		return t.Encoding.Strata.Name
	case r.Setting == setting.Weights && t.Encoding.Weights != nil:
		return t.Encoding.Weights.Name
	case r.Setting == setting.Trials && t.Encoding.Trials != nil:
		return t.Encoding.Trials.Name
	case r.Setting == setting.Offset && t.Encoding.Offset != nil:
		return t.Encoding.Offset.Name
	}
	return ""
}
