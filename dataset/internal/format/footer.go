package format

import (
	"bytes"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// cutFooter removes what follows the table in its last chunk, which starts on the
// given line: rows labelled as totals, and remarks below those or below an empty row.
func (d *delimited) cutFooter(chunk []byte, line int) []byte {
	var rows []record
	for at := d.dialect.boundary(chunk, len(chunk)-footerBytes); at < len(chunk); {
		fields, next, err := d.dialect.record(chunk, at)
		if err != nil {
			return chunk
		}
		rows, at = append(rows, record{fields: fields, text: chunk[at : next-1], start: at}), next
	}
	rows = append(rows, record{start: len(chunk)})
	place := func(i int) string { return d.table.Row(line - 1 + lineAt(chunk, rows[i].start)) }
	body, remarks := d.findRemarks(rows[:len(rows)-1])
	end, totals := remarks, d.firstTotal(rows[:body], chunk)
	switch {
	case totals == body:
	case d.options.Keep.Totals && !slices.ContainsFunc(rows[totals:body], func(r record) bool { return !d.shape.isRow(r) }):
		d.table.Note("%s is labelled as a row of totals, but gets a result as any row does", place(totals))
		remarks, end = body, body
	default:
		d.table.Note("left out %s of totals or the like, from %s on", table.Count(body-totals, "row"), place(totals))
		remarks, end = body, totals
	}
	if filled := slices.DeleteFunc(slices.Clone(rows[remarks:]), isBlank); len(filled) > 0 {
		d.table.Note("skipped %s of remarks or empty cells from %s on, after the table", table.Count(len(filled), "line"), place(remarks))
	}
	return chunk[:rows[end].start]
}

func isBlank(r record) bool { return len(cell.Trim(r.text)) == 0 }

// findRemarks returns the number of rows before the phrases and empty rows at the
// end, and the first of the latter that is surely no row of the table.
func (d *delimited) findRemarks(rows []record) (body, remarks int) {
	body, remarks = len(rows), len(rows)
	for ; body > 0; body-- {
		switch r := rows[body-1]; {
		case isBlank(r), bytes.HasPrefix(r.text, []byte("```")): // the end of Markdown's code
			remarks = body - 1
		case d.width == 1:
			return body, remarks
		case r.extent() == 0 && (!d.options.Keep.Empty || body < len(rows) || body > 1 && rows[body-2].extent() == 0):
			remarks = body - 1 // one alone may be a row, but several are what a spreadsheet leaves
		case !d.isPhrase(r):
			return body, remarks
		}
	}
	return body, remarks
}

// isPhrase reports whether r is a few words alone in the table's first column.
func (d *delimited) isPhrase(r record) bool {
	j := r.lead()
	inFirst := j == 0 || d.table.Traits[j-1] == table.Margin
	return inFirst && r.extent() == j+1 && isWord(r.fields[j]) && bytes.ContainsAny(r.fields[j], " :")
}

// firstTotal returns the first of the last rows that are labelled as totals or
// statistics, or len(rows). A label is a row's first cell and its only word, and no
// other row has it. One such as Max is not enough by itself.
func (d *delimited) firstTotal(rows []record, chunk []byte) int {
	first, sure := len(rows), false
	for ; first > 1 && d.width > 1 && rows[first-1].count(isWord) == 1; first-- {
		r := rows[first-1]
		label := r.fields[r.lead()]
		if cell.IsTotal(label) && bytes.Count(chunk, label) == 1 {
			sure = true
		} else if !cell.IsStatistic(label) || occurs(label, rows[:first-1], r.lead()) {
			break
		}
	}
	if !sure && len(rows)-first < 2 {
		return len(rows)
	}
	return first
}
