package input

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

// A Charset is a text encoding. The zero value is one yet to be detected.
type Charset struct {
	Name     string
	Guessed  bool // a legacy encoding that only the look of the text suggests
	marked   bool // by a byte-order mark, which no option overrules
	encoding encoding.Encoding
}

var (
	// UTF8 needs no decoding.
	UTF8    = Charset{Name: "UTF-8", encoding: unicode.UTF8}
	utf16LE = Charset{Name: "UTF-16", encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	utf16BE = Charset{Name: "UTF-16", encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	utf32LE = Charset{Name: "UTF-32", encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}
	utf32BE = Charset{Name: "UTF-32", encoding: utf32.UTF32(utf32.BigEndian, utf32.UseBOM)}
)

var charsetAliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "utf16": "utf-16", "utf-8-sig": "utf-8", "macroman": "macintosh",
}

// CharsetNamed looks an encoding up by a name that the web, IANA or Windows gives it.
func CharsetNamed(name string) (Charset, bool) {
	key := strings.ToLower(name)
	if key == "" || key == "auto" {
		return Charset{}, true
	}
	if alias, ok := charsetAliases[key]; ok {
		key = alias
	}
	for _, key := range []string{key, strings.ReplaceAll(key, "_", "-")} {
		e, _ := htmlindex.Get(key)
		if e == nil || e == encoding.Replacement {
			e, _ = ianaindex.IANA.Encoding(key)
		}
		if e == charmap.Windows1252 { // which is the web's Latin-1 too
			e = western{e}
		}
		if e != nil {
			return Charset{Name: name, encoding: e}, true
		}
	}
	return Charset{}, false
}

// western is Windows-1252 in which every byte is valid, as it is in Latin-1.
// A guess does without, since a byte that Windows-1252 lacks shows it to be wrong.
type western struct{ encoding.Encoding }

func (w western) NewDecoder() *encoding.Decoder { return &encoding.Decoder{Transformer: w} }

func (western) Reset() {}

func (western) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], cell.Western(src[read]))
	}
	return written, read, nil
}

// marked returns the encoding that a byte-order mark at the start of head declares.
func marked(head []byte) (c Charset, length int) {
	for _, m := range []struct {
		mark    string
		charset Charset
	}{{"\xef\xbb\xbf", UTF8}, {"\xff\xfe\x00\x00", utf32LE}, {"\x00\x00\xfe\xff", utf32BE}, {"\xff\xfe", utf16LE}, {"\xfe\xff", utf16BE}} {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			m.charset.marked = true
			return m.charset, len(m.mark)
		}
	}
	return Charset{}, 0
}

// IsWide reports whether head starts text in UTF-16 or UTF-32, which is full of zeros.
func IsWide(head []byte) bool {
	_, length := marked(head)
	return length > 0 || unmarkedUTF16(head).encoding != nil
}

// unmarkedUTF16 recognizes UTF-16 by the zero in every other byte of ASCII text.
func unmarkedUTF16(head []byte) Charset {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return utf16LE
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return utf16BE
	}
	return Charset{}
}

// guess chooses the encoding of whole lines that are not all ASCII. Text that is
// UTF-8 but for a stray byte is UTF-8, so that the byte is reported.
func guess(text []byte) Charset {
	valid, invalid := 0, 0
	for rest := text; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		rest = rest[size:]
	}
	switch {
	case invalid <= valid/2:
		return UTF8
	case looksChinese(text):
		return Charset{Name: "GB18030", Guessed: true, encoding: simplifiedchinese.GB18030}
	}
	return Charset{Name: "Windows-1252", Guessed: true, encoding: charmap.Windows1252}
}

// looksChinese reports whether text is valid GB18030 whose characters are mostly
// the common ones, and not pairs of accented letters within Latin words.
func looksChinese(text []byte) bool {
	decoded, err := simplifiedchinese.GB18030.NewDecoder().Bytes(text)
	if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
		return false
	}
	letter := func(i int) bool { return i >= 0 && i < len(text) && text[i]|0x20-'a' < 26 }
	common, all := 0, 0
	for i := 0; i+1 < len(text); i++ {
		if text[i] < 0x80 {
			continue
		}
		all++
		fourBytes := text[i+1]-'0' <= 9 && i+2 < len(text) && text[i+2] > 0x80
		inWord := letter(i-1) && (letter(i+2) || text[i] > 0xd7)
		if fourBytes || text[i] >= 0xa1 && text[i+1] >= 0xa1 && !inWord {
			common++
		}
		if i++; fourBytes {
			i += 2
		}
	}
	return 2*common > all
}
