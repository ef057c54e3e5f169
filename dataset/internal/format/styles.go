package format

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// styles know what a workbook's number formats say of the numbers that have them.
type styles struct {
	book     *excelize.File
	from1904 bool
	known    map[string]style // by index
}

type style struct {
	date   bool
	digits int // of a code that is shown with leading zeros
}

func newStyles(book *excelize.File) *styles {
	properties, _ := book.GetWorkbookProps() // the workbook has been read already
	return &styles{book, properties.Date1904 != nil && *properties.Date1904, map[string]style{}}
}

// restore returns the text of a stored value, given its cell's type and style.
func (s *styles) restore(stored, cellType, index string) string {
	if cellType == "b" && stored != "" {
		return strings.ToUpper(strconv.FormatBool(stored != "0"))
	}
	style := s.style(index)
	if cellType != "" && cellType != "n" || !style.date && style.digits == 0 {
		return stored
	}
	if parseIndex([]byte(stored)) >= 0 && len(stored) < style.digits {
		return strings.Repeat("0", style.digits-len(stored)) + stored
	}
	days, notNumber := strconv.ParseFloat(stored, 64)
	date, notDate := excelize.ExcelDateToTime(days, s.from1904)
	if !style.date || notNumber != nil || notDate != nil {
		return stored
	}
	return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
}

// literals are the parts of a number format that are shown as they are, or not at all.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

func (s *styles) style(index string) style {
	found, ok := s.known[index]
	if ok {
		return found
	}
	k, _ := strconv.Atoi(index)
	switch declared, err := s.book.GetStyle(k); {
	case err != nil:
	case declared.CustomNumFmt == nil: // the built-in formats with a day, in Western and Asian locales
		id := declared.NumFmt
		found.date = id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
	case strings.Trim(*declared.CustomNumFmt, "0") == "":
		found.digits = min(len(*declared.CustomNumFmt), 32)
	default: // a time of day or a duration stays a number
		code := literals.ReplaceAllString(strings.ToLower(*declared.CustomNumFmt), "")
		found.date = strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm")
	}
	s.known[index] = found
	return found
}
