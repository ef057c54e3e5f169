package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// MaxLine is the most bytes in a line, or in a record that spans lines.
const MaxLine = 256 << 20

// A Text is one pass over the content as UTF-8 with "\n" for every line end.
// Without a byte-order mark or a given encoding, the encoding is decided at the
// first bytes that are not ASCII, however late they come.
type Text struct {
	*Reader
	Charset Charset

	source  io.Reader
	decoded bool   // source gives UTF-8
	partial []byte // what was read beyond the last line end
	lines   int    // the number of lines given out
	ended   bool
}

// Text starts a pass. A byte-order mark overrides charset.
func (in *Input) Text(charset Charset) (*Text, error) {
	r, err := in.Reader()
	if err != nil {
		return nil, err
	}
	source := bufio.NewReader(r)
	head, err := source.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		r.Close()
		return nil, err
	}
	if declared, length := marked(head); length > 0 {
		charset = declared
		_, _ = source.Discard(length) // they are in the buffer
	} else if charset.encoding == nil {
		charset = unmarkedUTF16(head)
	}
	t := &Text{Reader: r, source: source}
	t.use(charset)
	return t, nil
}

func (t *Text) use(charset Charset) {
	t.Charset = charset
	if charset.encoding != nil && charset.encoding != unicode.UTF8 {
		t.source, t.decoded = charset.encoding.NewDecoder().Reader(t.source), true
	}
}

// Ended reports whether all lines have been given out.
func (t *Text) Ended() bool { return t.ended }

// Lines is the number of lines given out.
func (t *Text) Lines() int { return t.lines }

// Append appends whole lines to buf, about size bytes of them and at least one
// unless the text ends.
func (t *Text) Append(buf []byte, size int) ([]byte, error) {
	start := len(buf)
	buf, err := t.appendRaw(buf, size)
	if err != nil {
		return nil, err
	}
	if k := firstLongLine(buf[start:]); k >= 0 {
		return nil, errLongLine(t.lines + 1 + k)
	}
	newlines, beyondASCII, returns := kernel.Census(buf[start:])
	if t.Charset.encoding == nil && beyondASCII {
		t.source = io.MultiReader(bytes.NewReader(slices.Concat(buf[start:], t.partial)), t.source)
		t.partial, t.ended = nil, false
		t.use(guess(buf[start:]))
		return t.Append(buf[:start], size)
	}
	if returns {
		buf = buf[:start+unifyLineEnds(buf[start:])]
		newlines = bytes.Count(buf[start:], []byte{'\n'})
	}
	if len(buf) > start && buf[len(buf)-1] != '\n' {
		buf, newlines = append(buf, '\n'), newlines+1
	}
	if beyondASCII {
		err = t.validate(buf[start:])
	}
	t.lines += newlines
	return buf, err
}

func (t *Text) appendRaw(buf []byte, size int) ([]byte, error) {
	start := len(buf)
	buf, t.partial = append(buf, t.partial...), t.partial[:0]
	if t.in.codec == nil && !t.decoded {
		size = int(min(int64(size), t.raw.Size()+1)) // a small file needs no large buffer
	}
	for !t.ended {
		old := len(buf)
		buf = slices.Grow(buf, size)
		n, err := io.ReadFull(t.source, buf[old:old+size])
		if buf = buf[:old+n]; errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			t.ended = true
			return buf[:start+len(bytes.TrimSuffix(buf[start:], []byte{0x1a}))], nil // the end-of-file mark of DOS
		} else if err != nil {
			return nil, err
		}
		from := max(start, old-1)
		end := bytes.LastIndexByte(buf[from:], '\n')
		if end < 0 {
			end = bytes.LastIndexByte(buf[from:len(buf)-1], '\r') // a final one may be half of "\r\n"
		}
		if end >= 0 {
			t.partial = append(t.partial, buf[from+end+1:]...)
			return buf[:from+end+1], nil
		}
		if len(buf)-start > MaxLine {
			return nil, errLongLine(t.lines + 1)
		}
		size = min(2*size, MaxLine/8)
	}
	return buf, nil
}

// firstLongLine returns the number of lines before the first that is too long, or -1.
func firstLongLine(s []byte) int {
	for k := 0; len(s) > MaxLine; k++ {
		end := bytes.IndexByte(s[:MaxLine+1], '\n')
		if end < 0 {
			end = bytes.IndexByte(s[:MaxLine+1], '\r')
		}
		if end < 0 {
			return k
		}
		s = bytes.TrimPrefix(bytes.TrimPrefix(s[end:], []byte{'\r'}), []byte{'\n'})
	}
	return -1
}

func errLongLine(line int) error {
	return fmt.Errorf("line %d is longer than the limit of %d MiB", line, MaxLine>>20)
}

func (t *Text) validate(lines []byte) error {
	if t.decoded && !bytes.Contains(lines, []byte("\ufffd")) || !t.decoded && utf8.Valid(lines) {
		return nil
	}
	line := t.lines + 1 + bytes.Count(lines[:bytes.IndexRune(lines, utf8.RuneError)], []byte{'\n'})
	if t.Charset.marked {
		return fmt.Errorf("line %d is not valid %s text, though the file's byte-order mark declares that; correct the line", line, t.Charset.Name)
	}
	return message.Errorf("line %d is not valid %s text; name the file's encoding with %s", line, t.Charset.Name, setting.Charset)
}

// unifyLineEnds rewrites "\r\n" and "\r" as "\n" in place, and returns the new length.
func unifyLineEnds(s []byte) int {
	n := bytes.IndexByte(s, '\r')
	if n < 0 {
		return len(s)
	}
	for rest, more := s[n+1:], true; more; {
		var line []byte
		line, rest, more = bytes.Cut(bytes.TrimPrefix(rest, []byte{'\n'}), []byte{'\r'})
		s[n] = '\n'
		n += 1 + copy(s[n+1:], line)
	}
	return n
}
