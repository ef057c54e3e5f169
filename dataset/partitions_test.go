package dataset_test

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/partitioned"
)

// halves splits the rows of a frame in two.
func halves(columns []dataset.Series) (parts [2][]dataset.Series) {
	for _, c := range columns {
		first, second, cut := c, c, len(c.Values)/2
		first.Values, second.Values = c.Values[:cut], c.Values[cut:]
		parts[0], parts[1] = append(parts[0], first), append(parts[1], second)
	}
	return parts
}

// learnHalves learns a frame from its two halves, and shows each message to overhear.
func learnHalves(t testing.TB, columns []dataset.Series, o dataset.Options, overhear func(question, answer []byte)) (partitioned.Learned, error) {
	parts, empty := halves(columns), slices.Clone(columns)
	for j := range empty {
		empty[j].Values, empty[j].Labels = nil, nil
	}
	return partitioned.Learn(t.Context(), empty, o, len(columns[0].Values), func(ctx context.Context, q partitioned.Question) ([]byte, error) {
		var answers [][]byte
		for k, part := range parts {
			var asked []dataset.Series
			for _, j := range q.Columns {
				asked = append(asked, part[j])
			}
			answers = append(answers, must(partitioned.Answer(ctx, q.Encoded, asked, k*len(parts[0][0].Values)))(t))
			if overhear(q.Encoded, answers[k]); q.FirstOnly {
				break
			}
		}
		return partitioned.Merge(answers)
	})
}

// frameOf has a column of the cells as text, and one of them as numbers.
func frameOf(cells []string) []dataset.Series {
	text, numbers := dataset.Series{Name: "text", Labels: cells}, dataset.Series{Name: "number"}
	for i, cell := range cells {
		v, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			v = math.NaN()
		}
		text.Values, numbers.Values = append(text.Values, float64(i)), append(numbers.Values, v)
	}
	return []dataset.Series{text, numbers}
}

var partitionSeeds = []string{"1|2||9|4|4", "a|b|a|c|2|b", "1,5|2,25|NA|3", "$1,000|$2|7|$3.50", "1|2|3|4|5|6|7|oops", "01|02|01|03", "1|inf"}

func TestPartitionsRefuseTheOptionsThatTheyWouldIgnore(t *testing.T) {
	for name, o := range map[string]dataset.Options{
		"Splines": {Splines: []string{"number"}}, "Interactions": {Interactions: []string{"text:number"}},
		"MissingMarks": {MissingMarks: []string{"9"}}, "Exposure": {Exposure: "number"}, "Weights": {Weights: "number"},
	} {
		_, err := learnHalves(t, frameOf([]string{"1", "2", "3", "9", "4", "5"}), o, func(_, _ []byte) {})
		failsWith(t, err, name+" is not for")
	}
}

func TestAnswersToDifferentQuestionsDoNotMerge(t *testing.T) {
	var answers [][]byte
	must(learnHalves(t, frameOf([]string{"1", "2", "3", "9"})[1:], dataset.Options{}, func(_, answer []byte) { answers = append(answers, answer) }))(t)
	_, err := partitioned.Merge(answers)
	failsWith(t, err, "damaged")
}

// FuzzPartitions requires that a frame in two parts is encoded as it is whole.
func FuzzPartitions(f *testing.F) {
	for _, seed := range partitionSeeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cells := strings.Split(text, "|")
		if len(cells) < 2 {
			return
		}
		columns, o := frameOf(cells), dataset.Options{Threads: 1}
		want, refusal := dataset.ReadColumns(t.Context(), columns, o)
		learned, err := learnHalves(t, columns, o, func(_, _ []byte) {})
		if err != nil {
			equal(t, "refused whole too: "+err.Error(), refusal != nil, true)
			return
		}
		var rows [][]float64
		encoding := learned.Data.(*dataset.Data).Encoding
		for _, part := range halves(columns) {
			got, err := partitioned.Encode(t.Context(), encoding, learned.Modes, part)
			if err != nil {
				equal(t, "refused whole too: "+err.Error(), refusal != nil, true)
				return
			}
			rows = append(rows, rowsOf(got.(*dataset.Data).X)...)
		}
		must(0, refusal)(t)
		equal(t, "columns", encoding.Columns, want.Encoding.Columns)
		equal(t, "rows", rows, rowsOf(want.X))
	})
}

// FuzzPartitionMessages requires that a damaged question or answer is refused, or else leads to one that can be read.
func FuzzPartitionMessages(f *testing.F) {
	for _, seed := range partitionSeeds {
		_, _ = learnHalves(f, frameOf(strings.Split(seed, "|")), dataset.Options{}, func(question, answer []byte) { f.Add(question, answer) })
	}
	columns := frameOf([]string{"1", "b", "", "2.5"})
	f.Fuzz(func(t *testing.T, question, answer []byte) {
		for _, asked := range [][]dataset.Series{columns, columns[:1]} {
			own, err := partitioned.Answer(t.Context(), question, asked, 0)
			if err != nil {
				continue
			}
			must(partitioned.Merge([][]byte{own, own}))(t)
			if merged, err := partitioned.Merge([][]byte{own, answer, own}); err == nil {
				must(partitioned.Merge([][]byte{merged, own}))(t)
			}
		}
	})
}
