package riata

import (
	"reflect"
	"testing"
)

func TestEveryColumnOfDataReachesTheResponse(t *testing.T) {
	for field := range reflect.TypeFor[Data]().Fields() {
		if field.Name == "X" {
			continue
		}
		var data Data
		reflect.ValueOf(&data).Elem().FieldByName(field.Name).Set(reflect.MakeSlice(field.Type, 1, 1))
		if got := reflect.ValueOf(*data.given()).FieldByName(field.Name); !got.IsValid() || got.Len() != 1 {
			t.Errorf("%s is dropped", field.Name)
		}
	}
}
