package format

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// lines splits text into lines, and those into words.
type lines struct {
	text      *input.Text
	buf, rest []byte
	number    int
	words     [][]byte
}

func newLines(text *input.Text, sample []byte) *lines {
	return &lines{text: text, buf: sample, rest: sample}
}

// next reads the words of the next line that is neither empty nor a comment.
func (l *lines) next() (err error) {
	for l.words = l.words[:0]; len(l.words) == 0; {
		for len(l.rest) == 0 {
			if l.text.Ended() {
				return io.EOF
			}
			if l.buf, err = l.text.Append(l.buf[:0], chunkBytes); err != nil {
				return err
			}
			l.rest = l.buf
		}
		var line []byte
		line, l.rest, _ = bytes.Cut(l.rest, []byte{'\n'})
		l.number++
		for word, rest := cutWord(line); len(word) > 0 && word[0] != '%'; word, rest = cutWord(rest) {
			l.words = append(l.words, word)
		}
	}
	return nil
}

// cutWord returns the first word of s, and what follows it.
func cutWord(s []byte) (word, rest []byte) {
	start := 0
	for start < len(s) && s[start] <= ' ' {
		start++
	}
	end := start
	for end < len(s) && s[end] > ' ' {
		end++
	}
	return s[start:end], s[end:]
}

// parseIndex reads a whole number, or returns -1.
func parseIndex(word []byte) (n int64) {
	if len(word) == 0 || len(word) > 18 {
		return -1
	}
	for _, c := range word {
		if c-'0' > 9 {
			return -1
		}
		n = 10*n + int64(c-'0')
	}
	return n
}

// parseValue reads an entry's value, with NaN for a missing one.
func parseValue(word []byte) (float64, error) {
	if v, n, _ := cell.Plain(word, '.'); n > 0 && n == len(word) {
		return v, nil
	}
	if len(word) > 0 && cell.Missing(word) {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("%s is not a finite number", table.Quote(word))
}
