package cell

// A Run is a stretch of neighbouring numeric columns of delimited text.
type Run struct {
	Values          []float64 // column k of the run has Values[k*Stride]
	Stride          int
	Marks           []Marks // one for each column; what its number shows is added
	Delimiter, Mark byte
}

// margin is how far the kernel may read on either side of a field's start.
const margin = 40

// Read reads the fields from s[at] on that are plain numbers, up to the end of
// the line or the run. It returns their count and the position after the last
// one's delimiter or newline. The text must end in a newline.
func (r *Run) Read(s []byte, at int) (count, next int) {
	_ = r.Values[(len(r.Marks)-1)*r.Stride]
	for count < len(r.Marks) && (count == 0 || s[at-1] != '\n') {
		if useKernel && at >= margin {
			n, next := readRun(&s[0], at, len(s)-margin, &r.Values[count*r.Stride], 8*r.Stride, &r.Marks[count], len(r.Marks)-count, r.Delimiter, r.Mark, Sure(r.Mark))
			if count, at = count+n, next; count == len(r.Marks) || n > 0 && s[at-1] == '\n' {
				break
			}
		}
		v, n, marks := Plain(s[at:], r.Mark) // the kernel leaves all that is unusual to this
		if n == 0 || s[at+n] != r.Delimiter && s[at+n] != '\n' {
			break
		}
		r.Values[count*r.Stride], r.Marks[count] = v, r.Marks[count]|marks
		count, at = count+1, at+n+1
	}
	return count, at
}
