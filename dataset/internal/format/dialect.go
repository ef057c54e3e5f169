package format

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A dialect is how a text table is written; its methods split such text into
// fields. The text they take is whole lines, so it ends in a newline.
type dialect struct {
	delimiter byte
	escapes   bool // a quote within quotes is \", as R's write.table and Spark write it
}

// Two delimiters have a meaning of their own.
const (
	spaces      = ' ' // any run of spaces and tabs
	noDelimiter = '\n'
)

// maxFields is the most columns of a text table.
const maxFields = 5_000_000

var (
	errOpenQuote = errors.New("a quote that starts a cell does not close at its end")
	errTooWide   = fmt.Errorf("a row has more cells than the limit of %d", maxFields)
)

// CanDelimit reports whether c is an ASCII sign that is no part of a number, a quote or a line end.
func CanDelimit(c byte) bool {
	return c <= '~' && strings.IndexByte("\"\n\r\x000123456789.+-eE", c) < 0
}

func (d dialect) String() string {
	if name, ok := map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", spaces: "space"}[d.delimiter]; ok {
		return name + "-separated text"
	} else if d.delimiter == noDelimiter {
		return "one-column text"
	}
	return "delimited text"
}

func (d dialect) isPadding(c byte) bool { return c == ' ' || c == '\t' && d.delimiter != '\t' }

func (d dialect) ends(c byte) bool {
	return c == d.delimiter || c == '\n' || c == '\t' && d.delimiter == spaces
}

func (d dialect) skipPadding(s []byte, at int) int {
	for d.isPadding(s[at]) {
		at++
	}
	return at
}

// field returns the trimmed text of the field at s[at], and where it ends: at
// the newline if it is the record's last, or else just before the next field.
func (d dialect) field(s []byte, at int) (text []byte, end int, err error) {
	at = d.skipPadding(s, at)
	closed := at
	if s[at] == '"' {
		if closed = d.afterQuoted(s, at); closed < 0 {
			return nil, 0, errOpenQuote
		}
	}
	for end = closed; !d.ends(s[end]); {
		end++
	}
	text = s[at:end]
	if closed > at && len(cell.Trim(s[closed:end])) == 0 {
		if text = s[at+1 : closed-1]; bytes.IndexByte(text, '"') >= 0 {
			text = d.unescape(text)
		}
	} else if closed > at && bytes.IndexByte(text, '\n') >= 0 {
		return nil, 0, errOpenQuote
	}
	if d.delimiter == spaces {
		if next := d.skipPadding(s, end); s[next] == '\n' {
			end = next
		}
	}
	return cell.Trim(text), end, nil
}

// afterQuoted returns the position after the quote that closes the one at s[at], or -1.
func (d dialect) afterQuoted(s []byte, at int) int {
	for {
		next := bytes.IndexByte(s[at+1:], '"')
		if next < 0 {
			return -1
		}
		quote := at + 1 + next
		switch {
		case d.escapes && (quote-len(bytes.TrimRight(s[:quote], `\`)))%2 == 1:
			at = quote
		case s[quote+1] == '"':
			at = quote + 1
		default:
			return quote + 1
		}
	}
}

func (d dialect) unescape(text []byte) []byte {
	if d.escapes {
		return bytes.ReplaceAll(text, []byte(`\"`), []byte(`"`))
	}
	return bytes.ReplaceAll(text, []byte(`""`), []byte(`"`))
}

// newDialect takes backslashes for escapes if more of the sample's quotes then close where they should.
func newDialect(delimiter byte, sample []byte) dialect {
	plain, escaped := dialect{delimiter, false}, dialect{delimiter, true}
	if bytes.Contains(sample, []byte(`\"`)) && escaped.strayQuotes(sample) < plain.strayQuotes(sample) {
		return escaped
	}
	return plain
}

// strayQuotes counts the quotes that start a cell and do not close at its end.
func (d dialect) strayQuotes(s []byte) (count int) {
	for at := 0; at < len(s); at++ {
		if s[at] != '"' || !d.startsField(s[:at]) {
			continue
		}
		if at = d.afterQuoted(s, at); at < 0 {
			return count + 1
		} else if !d.ends(s[at]) && !d.ends(s[d.skipPadding(s, at)]) {
			count++
		}
	}
	return count
}

// record returns the fields of the record at s[at], and where the next one starts.
func (d dialect) record(s []byte, at int) (fields [][]byte, next int, err error) {
	for {
		text, end, err := d.field(s, at)
		if err != nil {
			return nil, 0, err
		}
		if fields, at = append(fields, text), end+1; s[end] == '\n' {
			return fields, at, nil
		} else if len(fields) == maxFields {
			return nil, 0, errTooWide
		}
	}
}

// boundary returns the start of the last record that starts at or before limit.
// It agrees with field on which quotes open a cell, without visiting other bytes.
func (d dialect) boundary(s []byte, limit int) int {
	last := 0
	for at := 0; at < limit; {
		quote := limit
		if next := bytes.IndexByte(s[at:limit], '"'); next >= 0 {
			quote = at + next
		}
		if bytes.IndexByte(s[at:quote], '\n') >= 0 {
			last = at + bytes.LastIndexByte(s[at:quote], '\n') + 1
		}
		if at = quote + 1; quote < limit && d.startsField(s[:quote]) {
			if at = d.afterQuoted(s, quote); at < 0 {
				break
			}
		}
	}
	return last
}

func (d dialect) startsField(before []byte) bool {
	for i := len(before) - 1; i >= 0; i-- {
		if d.ends(before[i]) || !d.isPadding(before[i]) {
			return d.ends(before[i])
		}
	}
	return true
}
