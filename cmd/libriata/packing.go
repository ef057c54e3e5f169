package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata/modelfile"
)

// pack returns a model file as a line of JSON, but with the long lists of its sample
// after that in binary: printing them would take longer than a small fit does.
func pack(file modelfile.File) ([]byte, error) {
	var lists []byte
	if r := file.Regression; r != nil && r.Sample != nil {
		file.Regression = new(*r)
		file.Regression.Sample = new(*r.Sample)
		for _, list := range longLists(file.Regression.Sample) {
			lists = binary.LittleEndian.AppendUint64(slices.Grow(lists, 8*(1+len(*list))), uint64(len(*list)))
			for _, v := range *list {
				lists = binary.LittleEndian.AppendUint64(lists, math.Float64bits(v))
			}
			*list = nil
		}
	}
	line, err := json.Marshal(file)
	return slices.Concat(line, []byte{'\n'}, lists), err
}

func unpack(packed []byte) (*modelfile.File, error) {
	file := &modelfile.File{}
	line, lists, _ := bytes.Cut(packed, []byte{'\n'})
	if err := json.Unmarshal(line, file); err != nil || len(lists) == 0 || file.Regression == nil || file.Regression.Sample == nil {
		return file, err
	}
	for _, list := range longLists(file.Regression.Sample) {
		if len(lists) < 8 || binary.LittleEndian.Uint64(lists) >= uint64(len(lists)/8) {
			return nil, errors.New("its sample is cut short")
		}
		for range binary.LittleEndian.Uint64(lists) {
			lists = lists[8:]
			*list = append(*list, math.Float64frombits(binary.LittleEndian.Uint64(lists)))
		}
		lists = lists[8:]
	}
	return file, nil
}

func longLists(s *modelfile.Sample) []*[]float64 {
	return []*[]float64{&s.Observed, &s.Link, &s.Weights}
}
