//go:build cgo

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"path/filepath"
	"testing"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/modelfile"
)

// FuzzRequest decodes requests with one lent array. It runs no operation, which might take any time or write a file.
func FuzzRequest(f *testing.F) {
	const frame = `"frame": {"columns": [{"name": "a", "labels": ["p"]}], "options": {"missing": "drop"}, "named": {"lower": {"names": ["a"], "values": [0]}}}`
	f.Add(`{`+rows+`, "options": {"lambdas": [1], "alpha": 0.5, "time_limit": 1.5}, "selection": {"rule": "1se"}}`, "data.weights")
	f.Add(`{`+frame+`, "how": {"method": "split"}}`, "frame.columns.0.values")
	f.Add(`{"data": {"x": {"layout": "csr", "rows": 1, "columns": 2, "start": [0, 2], "index": [0, 1]}}}`, "data.x.values")
	f.Add(`{"handle": 1, "sums": [[1], null], "answer": "AAAA"}`, "sums.1")
	f.Add(`{"censuses": [null], "rows": 4, "selection": {}}`, "censuses.0")
	f.Add(`{"factors": {"rows": [0], "columns": [1]}, "test": {"layout": "row-major"}}`, "factors.values")
	decoders := []operation{decodeOnly[inferRequest](), decodeOnly[serveRequest](), decodeOnly[passesRequest](), decodeOnly[graphRequest](), decodeOnly[predictColumnsRequest]()}
	f.Fuzz(func(t *testing.T, request, path string) {
		for _, decode := range decoders {
			for _, values := range []any{[]float64{0, 1}, []int32{1, -2}, []uint8{}} {
				c := newCall("python")
				c.lent[path] = values
				if _, err := decode(c, []byte(request)); err == nil && (len(c.lent) > 0 || !json.Valid([]byte(request))) {
					t.Errorf("a request was taken with %d arrays left over", len(c.lent))
				}
				c.cancel()
			}
		}
	})
}

func decodeOnly[Request any]() operation {
	return decoding(func(*call, Request) (any, error) { return nil, nil })
}

// FuzzPackedModel requires that whatever is unpacked can be packed again, and then stays as it is.
func FuzzPackedModel(f *testing.F) {
	names, _ := filepath.Glob("../../modelfile/testdata/*.json")
	for _, name := range names {
		f.Add(perform(f, "load", `{"path": "`+filepath.ToSlash(name)+`"}`).file(f))
	}
	f.Add(perform(f, "fit", `{`+rows+`, "options": {"lambdas": [1]}}`).file(f))
	f.Add([]byte(`{"regression": {"model": {"path": {"features": 4611686018427387904}}}}`))
	repack := func(t *testing.T, file *modelfile.File) []byte {
		packed, err := pack(*file)
		if err != nil {
			t.Fatal(err)
		}
		return packed
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		file, err := modelInput{File: packed}.decode()
		if err != nil {
			return
		}
		once := repack(t, file)
		if file, err = (modelInput{File: once}).decode(); err != nil || !bytes.Equal(repack(t, file), once) {
			t.Errorf("packing changed the model (%v)", err)
		}
	})
}

func (o outcome) file(t testing.TB) []byte {
	for _, a := range o.outputs {
		if a.Name == "file" {
			return a.values.([]byte)
		}
	}
	t.Fatalf("there is no file in %s", o.call.reply)
	return nil
}

// FuzzRecipe requires that a recipe is refused, or gives a partition the features that it names.
func FuzzRecipe(f *testing.F) {
	columns := []seriesInput{{Name: "a", Values: []float64{1, 2, 5}}, {Name: "kind", Values: []float64{0, 1, 0}, Labels: []string{"p", "q"}}}
	whole, err := dataset.ReadColumns(f.Context(), seriesOf(columns), dataset.Options{})
	if err != nil {
		f.Fatal(err)
	}
	encoding, _ := json.Marshal(whole.Encoding)
	for _, text := range []string{string(encoding), `{"columns": [{"name": "a"}], "width": 2}`,
		`{"columns": [{"name": "kind", "position": 2, "levels": ["p", "q", "r"]}], "offset": {"name": "a", "position": 1}, "width": 2}`,
		`{"columns": [{"name": "a", "position": 1}], "derived": [{"columns": [0], "knots": [1, 2, 3]}], "width": 2}`} {
		for _, modes := range []string{".\x01", "\x01.", "..", ",\x00"} {
			f.Add(text, []byte(modes))
		}
	}
	f.Fuzz(func(t *testing.T, encoding string, modes []byte) {
		encoded, err := json.Marshal(map[string]any{"Encoding": json.RawMessage(encoding), "Modes": modes})
		if err != nil {
			return
		}
		c := newCall("python")
		defer c.cancel()
		table, err := encodePartition(c, encoded, columns)
		if errors.Is(err, message.ErrInternal) {
			t.Fatal(err)
		} else if err != nil {
			return
		}
		r, _ := parseRecipe(encoded)
		if _, got := table.X.Dims(); got != len(r.Encoding.Features()) {
			t.Errorf("there are %d columns for %d features", got, len(r.Encoding.Features()))
		}
	})
}

// FuzzPassMessages requires that a question or a census is refused if it has changed at all. Kernels trust their indices.
func FuzzPassMessages(f *testing.F) {
	partition := perform(f, "pack_rows", `{`+rows+`, "rows": 4}`)
	_, packed := startPasses(f)
	question, census := perform(f, "serve", `{"handle": 1}`).outputs[0].values.([]byte), partition.outputs[1].values.([]byte)
	f.Add(question, census)
	for back := 1; back < 16; back++ { // the values follow the description of their types
		q, c := bytes.Clone(question), bytes.Clone(census)
		q[len(q)-back] ^= 2
		c[len(c)-back] ^= 2
		f.Add(q, c)
	}
	f.Fuzz(func(t *testing.T, q, c []byte) {
		answered := perform(t, "answer_pass", `{"parts": [null]}`, packed, loan{"question", "uint8", q}).Error
		if (answered == nil) != bytes.Equal(q, question) || answered != nil && answered.Kind != "input" {
			t.Errorf("the question gave %+v", answered)
		}
		if _, err := joinCensuses([][]byte{c}); (err == nil) != bytes.Equal(c, census) {
			t.Errorf("the census gave %v", err)
		}
	})
}
