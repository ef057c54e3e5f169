package format

import (
	"bytes"
	"regexp"
	"slices"
)

var totalLabel = regexp.MustCompile(`^(?i)((grand )?totals?|sum|summe|gesamt|totale|totaal|итого|合计|总计|合計):?$`)

// cutFooter removes what follows the table: a row of totals, and remarks that
// an empty row sets off.
func (d *delimited) cutFooter(chunk []byte, line int) []byte {
	var rows []record
	for at := d.dialect.boundary(chunk, len(chunk)-footerBytes); at < len(chunk); {
		fields, next, err := d.dialect.record(chunk, at)
		if err != nil {
			return chunk
		}
		rows, at = append(rows, record{fields: fields, start: at}), next
	}
	end := len(chunk)
	for len(rows) > 0 && len(d.table.Names) > 1 {
		r := rows[len(rows)-1]
		rows = rows[:len(rows)-1]
		label := r.fields[max(0, slices.IndexFunc(r.fields, isFilled))]
		where := line - 1 + lineAt(chunk, r.start)
		switch {
		case r.extent() == 0:
			end = r.start
		case bytes.HasPrefix(label, []byte("```")) && r.extent() == 1:
			end = r.start
		case totalLabel.Match(label) && len(rows) > 0 && bytes.Count(chunk, label) == 1:
			d.table.Note("left out line %d, which is a row of totals", where)
			return chunk[:r.start]
		case r.extent() > 1 || !isWord(label) || !bytes.ContainsAny(label, " :"):
			return d.cutRemarks(chunk, end, line)
		}
	}
	return chunk
}

func (d *delimited) cutRemarks(chunk []byte, end, line int) []byte {
	if len(bytes.Trim(chunk[end:], " \t\n\"`"+string(rune(d.dialect)))) > 0 {
		d.table.Note("skipped the text below line %d, where the table ends", line-2+lineAt(chunk, end))
	}
	return chunk[:end]
}
