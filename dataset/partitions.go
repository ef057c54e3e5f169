package dataset

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/partitioned"
)

func init() {
	partitioned.Learn = func(ctx context.Context, columns, options any, rows int, ask partitioned.Ask) (partitioned.Learned, error) {
		return learnPartitions(ctx, columns.([]Series), options.(Options), &remoteRows{ask: ask, rows: rows, known: map[surveyed]*finding{}})
	}
	partitioned.Answer = func(ctx context.Context, question []byte, columns any, first int) ([]byte, error) {
		return answerInquiries(ctx, question, columns.([]Series), first)
	}
	partitioned.Merge = mergeAnswers
	partitioned.Encode = func(ctx context.Context, encoding any, modes []byte, columns any) (any, error) {
		return encoding.(*Encoding).encodePartition(ctx, modes, columns.([]Series))
	}
}

var errRecomputed = errors.New("the rows differ from one computation to the next; persist data that are not repeatable")

// remoteRows are the partitions of a table, in other processes. A reader asks them what it would find by a scan.
type remoteRows struct {
	ask   partitioned.Ask
	rows  int
	known map[surveyed]*finding
}

type surveyed struct {
	*column
	mode table.Mode
}

// checkForPartitions refuses the options that encodePartition would not apply.
func (o Options) checkForPartitions() error {
	for _, c := range []struct {
		option setting.Setting
		given  bool
	}{
		{setting.Splines, len(o.Splines) > 0}, {setting.Interactions, len(o.Interactions) > 0}, {setting.MissingMarks, len(o.MissingMarks) > 0},
		{setting.Exposure, o.Exposure != ""}, {setting.Weights, o.Weights != ""},
	} {
		if c.given {
			return table.Usage("%s is not for a table in partitions", c.option)
		}
	}
	return nil
}

func learnPartitions(ctx context.Context, columns []Series, o Options, p *remoteRows) (learned partitioned.Learned, err error) {
	s, f, err := o.openColumns(columns)
	if err = cmp.Or(err, o.checkForPartitions()); err != nil {
		return learned, err
	}
	r := newReader(s, f, missingImpute)
	r.partitions = p
	if err = r.planColumns(columns); err == nil {
		err = r.learn(ctx, shortcuts{})
	}
	if err == nil {
		err = r.checkNotEmpty()
	}
	if err == nil {
		err = p.findMedians(ctx, r.predictors)
	}
	if err != nil {
		return learned, inFile(f.path, err)
	}
	for j := range r.columns {
		c := &r.columns[j]
		if learned.Modes = append(learned.Modes, byte(c.mode)); c.role == predictor {
			c.missing = c.profile.missing
		}
	}
	d := &Data{Summary: r.summary(ctx), Encoding: r.encoding()}
	d.Encoding.keepGivenNames(columns)
	learned.Data, learned.Sparse = d, r.wantsSparse()
	return learned, nil
}

// inquire returns a finding for each column.
func (p *remoteRows) inquire(ctx context.Context, columns []*column, firstOnly bool, about func(*column) inquiry) ([]finding, error) {
	if len(columns) == 0 {
		return nil, nil
	}
	q, inquiries := partitioned.Question{FirstOnly: firstOnly}, []inquiry(nil)
	for _, c := range columns {
		q.Columns, inquiries = append(q.Columns, c.at), append(inquiries, about(c))
	}
	q.Encoded = encodeList(inquiries)
	answer, err := p.ask(ctx, q)
	if err != nil {
		return nil, err
	}
	return decodeFindings(answer, len(columns))
}

// survey is that of the reader, but asks for no column twice in one mode.
func (p *remoteRows) survey(ctx context.Context, r *reader, s scan) error {
	unknown := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return p.known[surveyed{c, c.mode}] != nil })
	findings, err := p.inquire(ctx, unknown, s.firstOnly, func(c *column) inquiry { return inquiry{Mode: c.mode, Glance: s.firstOnly} })
	for k := range findings {
		c, found := unknown[k], &findings[k]
		if c.profile = found.profile(); found.Labelled {
			r.file.SetTrait(c.at, table.Strings)
		}
		if !s.firstOnly {
			p.known[surveyed{c, c.mode}] = found
		}
	}
	r.rows = p.rows
	return err
}

// findFault is that of the reader.
func (p *remoteRows) findFault(ctx context.Context, r *reader, c *column, explain func(text []byte) error) error {
	findings, err := p.inquire(ctx, []*column{c}, false, func(*column) inquiry { return inquiry{Mode: table.Text, Examples: true} })
	if err != nil {
		return err
	}
	for _, example := range findings[0].Examples {
		if fault := explain(example.Text); fault != nil {
			return r.cellError(&table.Block{Lines: []int{example.Row}}, 0, c, "%s", fault)
		}
	}
	return nil
}

// keptForMedian is the most values of a column that are fetched, once they are known to hold its median.
const keptForMedian = 1024

func (p *remoteRows) findMedians(ctx context.Context, predictors []*column) error {
	searching := slices.DeleteFunc(slices.Clone(predictors), func(c *column) bool { return c.kind != numbers })
	for _, c := range searching {
		var near [2]float64
		if found := p.known[surveyed{c, c.mode}]; found != nil {
			copy(near[:], found.Medians)
		}
		c.finder = median.NewFinderNear(keptForMedian, near[0], near[1])
	}
	for len(searching) > 0 {
		findings, err := p.inquire(ctx, searching, false, func(c *column) inquiry { return inquiry{Mode: c.mode, Probe: new(c.finder.Probe())} })
		if err != nil {
			return err
		}
		for k, c := range searching {
			if c.finder.Take(findings[k].Probed); !c.endPass() {
				return errRecomputed
			}
		}
		searching = slices.DeleteFunc(searching, func(c *column) bool { return c.hasMedian })
	}
	return nil
}

// decodesIn reports whether a valid column is among those of a partition, in a mode that gives its cells.
func (c *Column) decodesIn(modes []byte) bool {
	if c.Position == 0 {
		return false
	}
	mode := table.Mode(modes[c.Position-1])
	return mode == table.Text || c.Levels == nil && (mode == table.Point || mode == table.Comma)
}

// encodePartition differs from Encode in that it guesses no decimal mark, and refuses a new level.
func (e *Encoding) encodePartition(ctx context.Context, modes []byte, columns []Series) (*Data, error) {
	s, f, err := Options{Missing: e.Missing, Threads: 1}.openColumns(columns)
	if err != nil {
		return nil, err
	}
	if len(columns) != e.Width || len(modes) != e.Width {
		return nil, errRecomputed
	}
	if len(e.Derived) > 0 || e.Exposure || slices.ContainsFunc(e.fileColumns(), func(c *Column) bool { return !c.decodesIn(modes) }) {
		return nil, errDamagedMessage
	}
	r := newReader(s, f, missingImpute)
	r.rows = len(columns[0].Values)
	adopt := func(spec *Column, role role) *column {
		c := &r.columns[spec.Position-1]
		c.adopt(spec, role)
		c.mode, c.codes = table.Mode(modes[c.at]), levelCodes(spec.Levels)
		return c
	}
	for k := range e.Columns {
		r.predictors = append(r.predictors, adopt(&e.Columns[k], predictor))
	}
	if e.Offset != nil {
		adopt(e.Offset, offset)
	}
	d, err := r.load(ctx)
	if errors.Is(err, errChanged) {
		err = errRecomputed
	}
	return d, err
}
