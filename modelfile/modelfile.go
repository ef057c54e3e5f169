// Package modelfile saves fitted models as versioned JSON and reads them back.
//
// A [File] holds all that is needed to predict from new data files and to
// describe the fit, without the data it was fitted on.
package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"github.com/riata-solver/riata/internal/output/atomicfile"
)

// Version is the format version of a file that every release can read.
const Version = 1

// secondVersion is that of a file with a part that the first release would overlook.
const secondVersion = 2

const formatName = "riata-model"

// A File is a saved model and where it came from.
type File struct {
	// Command is the command line that reproduces the model, if one made it.
	Command string `json:"command,omitempty"`
	Source  Source `json:"source,omitzero"`
	// Notes tell of every guess and repair that was made in reading the data.
	Notes []string `json:"notes,omitempty"`

	// Exactly one kind of model is set.
	Regression *Regression `json:"regression,omitempty"`
	Completion *Completion `json:"completion,omitempty"`
}

// A Source says what was read.
type Source struct {
	Name    string `json:"name,omitempty"`
	Format  string `json:"format,omitempty"`
	Rows    int    `json:"rows,omitempty"`     // rows used
	LeftOut int    `json:"left_out,omitempty"` // rows left out for a missing value
}

// header opens the file in every version of the format.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type document struct {
	header
	File
}

// Validate reports whether the file holds a whole model.
func (f *File) Validate() error {
	switch {
	case f.Regression != nil && f.Completion != nil:
		return errors.New("there are two models in it")
	case f.Completion != nil:
		return f.Completion.validate()
	case f.Regression != nil:
		return f.Regression.validate()
	default:
		return errors.New("there is no model in it")
	}
}

// version returns the oldest format that holds all that the file means.
func (f *File) version() int {
	r := f.Regression
	if r == nil {
		return Version
	}
	if e := r.Encoding; e != nil && (len(e.MissingMarks) > 0 || len(e.Derived) > 0 || e.Exposure || e.Genome != nil) || r.limitsRiskSets() {
		return secondVersion
	}
	return Version
}

// Write checks the model and writes it to w as one line of JSON.
func (f *File) Write(w io.Writer) error {
	f = f.Compact()
	if err := f.Validate(); err != nil {
		return fmt.Errorf("the model is not whole: %w", err)
	}
	d := document{header{formatName, f.version()}, *f}
	if f.Regression != nil {
		d.Regression = f.Regression.withEmptyLists()
	}
	return json.NewEncoder(w).Encode(d)
}

// Save writes the model to path. If that fails, a file already there is left as it was.
func (f *File) Save(path string) error { return atomicfile.Write(path, f.Write) }

// Load reads and checks the model file at path.
func Load(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f, err := Read(file)
	if named := new(*fs.PathError); err != nil && !errors.As(err, named) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return f, err
}

var errNotAModel = errors.New("this is not a Riata model file")

// Read decodes and checks a model file. Keys that it does not know are ignored.
func Read(r io.Reader) (*File, error) {
	text, err := readObject(r)
	if err != nil {
		return nil, err
	}
	// The header is judged first: the rest of a newer file need not fit these types.
	var d document
	err = json.Unmarshal(text, &d)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && bytes.Contains(text, []byte(formatName)) {
		return nil, damaged(fmt.Errorf("%w at byte %d", err, syntax.Offset))
	}
	switch {
	case d.Format != formatName:
		return nil, errNotAModel
	case d.Version > d.version():
		return nil, fmt.Errorf("the model file has format version %d, with parts that this Riata does not know: use a newer Riata", d.Version)
	case d.Version < 1:
		return nil, damaged(errors.New("it has no valid format version"))
	}
	if !utf8.Valid(text) { // its names would be misread
		return nil, damaged(errors.New("it is not UTF-8, so an editor may have saved it in another encoding"))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("the %s at byte %d is of the wrong type or out of range", mismatch.Value, mismatch.Offset)
	}
	if err == nil {
		err = d.Validate()
	}
	if err != nil {
		return nil, damaged(err)
	}
	return &d.File, nil
}

func damaged(cause error) error { return fmt.Errorf("the model file is damaged: %w", cause) }

// readObject reads all of r if it starts as a JSON object does, so that a large
// data file given by mistake is refused at once. It drops a byte-order mark.
func readObject(r io.Reader) ([]byte, error) {
	start, err := io.ReadAll(io.LimitReader(r, 512))
	if err != nil {
		return nil, err
	}
	if len(start) == 0 {
		return nil, errors.New("the model file is empty")
	}
	start = bytes.TrimPrefix(start, []byte("\uFEFF"))
	if !bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return nil, errNotAModel
	}
	return io.ReadAll(io.MultiReader(bytes.NewReader(start), r))
}
