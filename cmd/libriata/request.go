package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// An operation answers a JSON request with a value to be encoded as JSON.
type operation func(c *call, request []byte) (any, error)

// decoding makes an operation of a function of the decoded request. That runs only
// if every key and every lent array has found its place.
func decoding[Request any](f func(*call, Request) (any, error)) operation {
	return func(c *call, text []byte) (any, error) {
		if !json.Valid(text) {
			return nil, badRequest("the request is not JSON")
		}
		var request Request
		if err := decoder(c.lent).value(reflect.ValueOf(&request).Elem(), place{}, text); err != nil {
			return nil, err
		}
		if len(c.lent) > 0 {
			return nil, badRequest("there is no array %q", slices.Min(slices.Collect(maps.Keys(c.lent))))
		}
		return f(c, request)
	}
}

// A decoder fills a request from its JSON and from the lent arrays, which it holds
// by their paths and gives up as it goes. A field's key is its JSON tag. The
// library's options have no tags, and their keys are those of the table of settings.
type decoder map[string]any

// A place is where a value lies in a request.
type place struct {
	path    string
	setting setting.Setting // if the value is one
}

func (p place) at(key string) place { return place{path: strings.TrimPrefix(p.path+"."+key, ".")} }

// refuse blames the value, which may be as a user gave it.
func (p place) refuse(err error) error {
	if fault, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("expected %s, not %s", fault.Type.Kind(), fault.Value)
	}
	switch {
	case err == nil:
		return nil
	case p.setting != setting.Setting{}:
		return message.BadOption(p.setting, "%v", err)
	}
	return fmt.Errorf("%s: %w", p.path, err)
}

func (d decoder) value(v reflect.Value, p place, text json.RawMessage) error {
	given := text != nil && string(bytes.TrimSpace(text)) != "null"
	field := v.Addr().Interface()
	if lent, isLent := d[p.path]; isLent {
		delete(d, p.path)
		switch isArray, err := assign(field, lent); {
		case given:
			return badRequest("%q is both lent and in the JSON", p.path)
		case !isArray:
			return p.refuse(errors.New("it takes no array"))
		default:
			return p.refuse(err)
		}
	}
	_, decodesItself := field.(json.Unmarshaler)
	switch t := v.Type(); {
	case t.Kind() == reflect.Struct && !decodesItself:
		return d.object(v, p, text)
	case !given:
		return nil
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return d.value(v.Elem(), p, text)
	case t.Kind() == reflect.Slice && (t.Elem().Kind() == reflect.Struct || t.Elem().Kind() == reflect.Slice):
		return d.list(v, p, text)
	case t == reflect.TypeFor[time.Duration]():
		return p.refuse(decodeSeconds(text, field.(*time.Duration)))
	}
	return p.refuse(json.Unmarshal(text, field))
}

func (d decoder) object(v reflect.Value, p place, text json.RawMessage) error {
	var members map[string]json.RawMessage
	if text != nil && json.Unmarshal(text, &members) != nil {
		return badRequest("%q is not an object", p.path)
	}
	for _, f := range fieldsOf(v.Type()) {
		if err := d.value(v.FieldByIndex(f.index), place{p.at(f.key).path, f.setting}, members[f.key]); err != nil {
			return err
		}
		delete(members, f.key)
	}
	if len(members) > 0 {
		return badRequest("there is no key %q", p.at(slices.Min(slices.Collect(maps.Keys(members)))).path)
	}
	return nil
}

// A keyedField is a field of a struct that a request can set.
type keyedField struct {
	index   []int
	key     string
	setting setting.Setting
}

// keyedFields holds them by type, since finding them costs as much as a small fit.
var keyedFields sync.Map

func fieldsOf(t reflect.Type) (fields []keyedField) {
	if known, ok := keyedFields.Load(t); ok {
		return known.([]keyedField)
	}
	for _, field := range reflect.VisibleFields(t) {
		f := keyedField{index: field.Index}
		if f.key, _, _ = strings.Cut(field.Tag.Get("json"), ","); f.key == "" {
			f.setting, _ = setting.Named(field.Name)
			f.key = f.setting.Key()
		}
		if f.key != "" && f.key != "-" && !field.Anonymous && field.IsExported() {
			fields = append(fields, f)
		}
	}
	keyedFields.Store(t, fields)
	return fields
}

// list decodes a list whose items may be lent or hold lent arrays.
func (d decoder) list(v reflect.Value, p place, text json.RawMessage) error {
	var items []json.RawMessage
	if err := json.Unmarshal(text, &items); err != nil {
		return p.refuse(err)
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for k, item := range items {
		if err := d.value(v.Index(k), p.at(strconv.Itoa(k)), item); err != nil {
			return err
		}
	}
	return nil
}

// decodeSeconds rounds up, since a limit of 0 is none, and stops at about a century.
func decodeSeconds(text []byte, d *time.Duration) error {
	var seconds float64
	err := json.Unmarshal(text, &seconds)
	*d = time.Duration(math.Copysign(min(math.Ceil(math.Abs(seconds)*1e9), 1<<62), seconds))
	return err
}
