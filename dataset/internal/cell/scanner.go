package cell

import (
	"encoding/binary"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A Scanner reads the plain numbers in delimited text, from front to back. It reads
// many fields ahead with vector code, which leaves all that is unusual to Plain.
type Scanner struct {
	// IgnorePadding allows Padded to go unreported, until the next Reset.
	IgnorePadding bool

	text            []byte
	delimiter, mark byte
	ahead           *kernel.Fields
	next            int // the first field of ahead that has not been passed
}

// Reset starts on text, which must end in a newline.
func (s *Scanner) Reset(text []byte, delimiter, mark byte) {
	if s.ahead == nil {
		s.ahead = new(kernel.Fields)
	}
	s.text, s.delimiter, s.mark, s.next, s.ahead.Count = text, delimiter, mark, 0, 0
	s.IgnorePadding = false
}

// Run reads the fields from text[at] on that are plain numbers, up to the end of
// the line and at most len(marks) of them. Number k goes to values[k*stride], and
// what it shows is added to marks[k]. Run returns their count and the position
// after the last one's delimiter or newline.
func (s *Scanner) Run(at int, values []float64, stride int, marks []Marks) (count, next int) {
	for count < len(marks) && (count == 0 || s.text[at-1] != '\n') {
		if kernel.FieldsAreFast() && s.seek(at) {
			n := s.take(values[count*stride:], stride, marks[count:])
			count, at = count+n, s.start()
			continue
		}
		v, n, shown := Plain(s.text[at:], s.mark)
		if n == 0 || s.text[at+n] != s.delimiter && s.text[at+n] != '\n' {
			break
		}
		if shown == 0 {
			shown = Padding(s.text[at:])
		}
		values[count*stride], marks[count] = v, marks[count]|shown
		count, at = count+1, at+n+1
	}
	return count, at
}

// start returns where the next field begins.
func (s *Scanner) start() int { return int(s.ahead.Ends[s.next]) + 1 }

// seek moves to the field at text[at], and reports whether its value was read ahead.
func (s *Scanner) seek(at int) bool {
	w := s.ahead
	for s.next < w.Count && s.start() < at {
		s.next++
	}
	if s.next == w.Count {
		s.next = 0
		w.Read(s.text, at, s.delimiter, s.mark, int32(Sure(s.mark)))
		if !s.IgnorePadding && w.Count > 0 && mayHaveTwoDigits(s.text[w.Ends[0]:w.Ends[w.Count]]) {
			markPadding(s.text, w.Ends[:w.Count], w.Shown[:w.Count])
		}
	}
	return s.next < w.Count && s.start() == at && !math.IsNaN(w.Values[s.next])
}

// mayHaveTwoDigits is false only if no two digits are neighbours, as in a file of
// indicators. Every digit has a bit that commas, tabs, spaces and newlines lack.
func mayHaveTwoDigits(text []byte) bool {
	for at := 0; at+8 < len(text); at += 7 {
		if word := binary.LittleEndian.Uint64(text[at : at+8]); word&(word>>8)&(0x10*ones) != 0 {
			return true
		}
	}
	if len(text) < 8 {
		return true
	}
	last := binary.LittleEndian.Uint64(text[len(text)-8:])
	return last&(last>>8)&(0x10*ones) != 0
}

// markPadding adds Padded to what the whole numbers after the ends show. It is apart from take, whose loop has no register to spare.
func markPadding(text []byte, ends, shown []int32) {
	shown = shown[:len(ends)]
	for k, evidence := range shown {
		if Marks(evidence) != 0 {
			continue
		}
		if at := int(ends[k]); (uint16(text[at+1])<<8|uint16(text[at+2]))-('0'<<8|'0') <= 9 {
			shown[k] |= int32(Padded)
		}
	}
}

// take is Run for as many fields as have their values read ahead.
func (s *Scanner) take(values []float64, stride int, marks []Marks) (count int) {
	w := s.ahead
	marks = marks[:min(len(marks), w.Count-s.next)]
	numbers, shown := w.Values[s.next:][:len(marks)], w.Shown[s.next:][:len(marks)]
	for at := 0; uint(count) < uint(len(marks)) && !math.IsNaN(numbers[count]); at += stride {
		evidence := shown[count]
		values[at] = numbers[count]
		marks[count] |= Marks(evidence)
		if count++; evidence&kernel.EndsLine != 0 {
			break
		}
	}
	s.next += count
	return count
}
