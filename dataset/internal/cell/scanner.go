package cell

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A Scanner reads the plain numbers in delimited text, from front to back. It reads
// many fields ahead with vector code, which leaves all that is unusual to Plain.
type Scanner struct {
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
	}
	return s.next < w.Count && s.start() == at && !math.IsNaN(w.Values[s.next])
}

// take is Run for as many fields as have their values read ahead.
func (s *Scanner) take(values []float64, stride int, marks []Marks) (count int) {
	w := s.ahead
	marks = marks[:min(len(marks), w.Count-s.next)]
	numbers, shown := w.Values[s.next:][:len(marks)], w.Shown[s.next:][:len(marks)]
	for at := 0; uint(count) < uint(len(marks)) && !math.IsNaN(numbers[count]); at += stride {
		evidence := shown[count]
		values[at] = numbers[count]
		if Marks(evidence) == 0 {
			evidence |= int32(Padding(s.text[w.Ends[s.next+count]+1:]))
		}
		marks[count] |= Marks(evidence)
		if count++; evidence&kernel.EndsLine != 0 {
			break
		}
	}
	s.next += count
	return count
}
