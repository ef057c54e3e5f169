package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/packed"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

var (
	libsvmLine = regexp.MustCompile(`^\s*([^\s:;"]+\s+)?(qid:\d+\s+)?\d+:[^\s:,;]*(\s|$)`)
	libsvmName = regexp.MustCompile(`(?i)\.(svm|libsvm|svmlight|svml)(\.gz|\.zst)?$`)
	clockTime  = regexp.MustCompile(`^\s*\d+[-/.]\d+[-/.]\d+\s`)
)

// isLibsvm reports whether the first line with more than a label lists index:value pairs.
func isLibsvm(sample []byte, name string) bool {
	if libsvmName.MatchString(name) {
		return true
	}
	first := true
	for line := range bytes.Lines(sample) {
		line, _, _ = bytes.Cut(line, []byte{'#'})
		label, rest := cutWord(line)
		if word, _ := cutWord(rest); len(word) > 0 || bytes.ContainsAny(label, ":,;|") {
			return libsvmLine.Match(line) && !clockTime.Match(line)
		}
		if _, err := parseValue(label); len(label) > 0 && err != nil && first {
			return false
		}
		first = first && len(label) == 0
	}
	return false
}

// A libsvmPart is what some lines of a libsvm file hold.
type libsvmPart struct {
	text      []byte
	firstLine int

	labels [][]byte
	lines  []int
	ends   []int // where each row's entries end
	index  []int32
	values []float64
	err    error

	highest int32
	hasZero bool

	labelRecord, entryRecord packed.Writer // for a LibsvmStore
}

const libsvmTarget = "label"

// parseLibsvm parses a wave of parts at a time. It calls finish for each, in parallel, and then use
// for the wave. The next wave takes the memory of the parts, so use must empty any that it keeps.
func parseLibsvm(text *input.Text, sample []byte, threads int, finish func(*libsvmPart), use func(wave []*libsvmPart) error) (err error) {
	team := parallel.NewTeam(threads)
	defer team.Close()
	parts := make([]*libsvmPart, 2*team.Size())
	for k := range parts {
		parts[k] = new(libsvmPart)
	}
	parts[0].text, parts[0].firstLine = sample, 1
	for count := 1; count > 0 || !text.Ended(); count = 0 {
		for ; count < len(parts) && !text.Ended(); count++ {
			part := parts[count]
			part.firstLine = text.Lines() + 1
			if part.text, err = text.Append(part.text[:0], chunkBytes); err != nil {
				return err
			}
		}
		team.For(count, func(_, k int) {
			if parts[k].parse(); parts[k].err == nil {
				finish(parts[k])
			}
		})
		for _, part := range parts[:count] {
			if part.err != nil {
				return part.err
			}
		}
		if err := use(parts[:count]); err != nil {
			return err
		}
	}
	return nil
}

func readLibsvm(ctx context.Context, text *input.Text, sample []byte, o Options) (*table.Table, error) {
	if o.Store != nil {
		return o.Store.add(ctx, text, sample, o.Threads)
	}
	labels := table.NewFrame(&table.Table{Names: []string{libsvmTarget}, HasLines: true})
	var all []*libsvmPart
	entries, highest := 0, 0
	err := parseLibsvm(text, sample, o.Threads, func(*libsvmPart) {}, func(wave []*libsvmPart) error {
		for _, p := range wave {
			for _, label := range p.labels {
				labels.Add(0, label)
			}
			labels.Lines = append(labels.Lines, p.lines...)
			entries, highest = entries+len(p.index), max(highest, int(p.highest))
			all = append(all, &libsvmPart{ends: p.ends, index: p.index, values: p.values, highest: p.highest, hasZero: p.hasZero})
			p.ends, p.index, p.values = nil, nil, nil
		}
		return o.Reserve(len(labels.Lines), highest, entryBytes*float64(entries))
	})
	if err != nil {
		return nil, err
	}
	s, err := gather(all, labels.Lines, o.IndexBase)
	if err != nil {
		return nil, err
	}
	t := s.Table("libsvm")
	t.Attached = labels
	return t, ctx.Err()
}

func (p *libsvmPart) parse() {
	entries := bytes.Count(p.text, []byte{':'})
	p.index, p.values = slices.Grow(p.index[:0], entries), slices.Grow(p.values[:0], entries)
	p.labels, p.lines, p.ends, p.highest, p.hasZero = p.labels[:0], p.lines[:0], p.ends[:0], 0, false
	number := p.firstLine
	for line := range bytes.Lines(p.text) {
		line, _, _ = bytes.Cut(line, []byte{'#'})
		if err := p.parseLine(line, number); err != nil {
			p.err = fmt.Errorf("line %d: %w", number, err)
			return
		}
		number++
	}
	if len(p.index) > 0 {
		p.highest, p.hasZero = slices.Max(p.index), slices.Contains(p.index, 0)
	}
}

func (p *libsvmPart) parseLine(line []byte, number int) error {
	label, rest := cutWord(line)
	switch {
	case len(label) == 0:
		return nil
	case bytes.IndexByte(label, ':') >= 0:
		label, rest = nil, line
	case bytes.IndexByte(label, ',') >= 0:
		return fmt.Errorf("the row has several labels, %s, but a libsvm file may have only one", table.Quote(label))
	}
	start, rising := len(p.index), true
	for word, rest := cutWord(rest); len(word) > 0; word, rest = cutWord(rest) {
		key, text, _ := bytes.Cut(word, []byte{':'})
		index := parseIndex(key)
		switch {
		case index < 0 && string(key) == "qid":
			continue
		case index < 0 || len(text) == 0:
			return message.Errorf("%s is not of the form index:value; if this is not a libsvm file, give %s", table.Quote(word), setting.Delimiter)
		case index > table.MaxColumns:
			return fmt.Errorf("index %d is beyond the limit of %d columns", index, table.MaxColumns)
		}
		v, err := parseValue(text)
		if err != nil {
			return fmt.Errorf("index %d: %w", index, err)
		}
		rising = rising && (len(p.index) == start || int32(index) > p.index[len(p.index)-1])
		p.index, p.values = append(p.index, int32(index)), append(p.values, v)
	}
	if row := p.index[start:]; !rising && len(slices.Compact(slices.Sorted(slices.Values(row)))) < len(row) {
		return errors.New("an index is given twice")
	}
	p.labels, p.lines, p.ends = append(p.labels, label), append(p.lines, number), append(p.ends, len(p.index))
	return nil
}

// gather sorts the entries into columns. Indices start at 1 unless a 0 occurs or base says so.
func gather(parts []*libsvmPart, lines []int, base *int) (*table.Sparse, error) {
	entries, lowest, highest := 0, int32(1), int32(0)
	for _, p := range parts {
		if entries, highest = entries+len(p.index), max(highest, p.highest); p.hasZero {
			lowest = 0
		}
	}
	if base == nil {
		base = new(int(lowest))
	} else if int(lowest) < *base {
		return nil, errors.New("the file has an index 0, but the indices of the model's data start at 1")
	}
	s := &table.Sparse{Rows: len(lines), Cols: int(highest) + 1 - *base, Lines: lines, Base: base}
	if err := table.CheckShape(int64(s.Rows), int64(s.Cols), int64(entries)+int64(s.Rows)); err != nil {
		return nil, err
	}
	s.Start, s.Row, s.Values = make([]int, s.Cols+1), make([]int32, entries), make([]float64, entries)
	for _, p := range parts {
		for _, index := range p.index {
			s.Start[int(index)-*base+1]++
		}
	}
	for j := range s.Cols {
		s.Start[j+1] += s.Start[j]
	}
	next, row := slices.Clone(s.Start), int32(0)
	for _, p := range parts {
		k := 0
		for _, end := range p.ends {
			for ; k < end; k++ {
				at := &next[int(p.index[k])-*base]
				s.Row[*at], s.Values[*at] = row, p.values[k]
				*at++
			}
			row++
		}
	}
	return s, nil
}
