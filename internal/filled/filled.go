// Package filled makes values with every field set, for tests that must notice a new field.
package filled

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

// Value returns a T in which no field is zero, and no two numbers or strings are alike. An interface
// is left nil. It panics on a type that it does not know how to fill.
func Value[T any]() (v T) {
	Fill(reflect.ValueOf(&v).Elem())
	return v
}

// Fill is [Value] for a type that is known only at run time.
func Fill(v reflect.Value) {
	var f filler
	f.fill(v)
}

type filler struct{ count int }

func (f *filler) fill(v reflect.Value) {
	f.count++
	if f.known(v) {
		return
	}
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Uint8: // an enumeration
		v.SetUint(1)
	case reflect.Uint64:
		v.SetUint(uint64(f.count))
	case reflect.Int, reflect.Int32, reflect.Int64:
		v.SetInt(int64(f.count))
	case reflect.String:
		v.SetString(fmt.Sprint("S", f.count))
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		f.fill(v.Index(0))
	case reflect.Map:
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		f.fill(key)
		f.fill(value)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, value)
	case reflect.Struct:
		for i := range v.NumField() {
			f.fill(v.Field(i))
		}
	case reflect.Interface:
	default:
		panic("cannot fill a " + v.Type().String())
	}
}

// known fills the types that hide their fields.
func (f *filler) known(v reflect.Value) bool {
	switch p := v.Addr().Interface().(type) {
	case *time.Time:
		*p = time.Date(2026, time.March, 2, 10, 0, f.count, f.count, calendar.Rome())
		return true
	case encoding.TextUnmarshaler:
		if v.Kind() != reflect.Struct {
			return false
		}
		for _, text := range []string{fmt.Sprintf("%d.0005", f.count), "IT00HICERT04", "2026-03-02", "TARGET"} {
			if p.UnmarshalText([]byte(text)) == nil {
				return true
			}
		}
	case json.Unmarshaler:
		if v.Kind() == reflect.String { // it holds JSON
			v.SetString(`{"instrument":{}}`)
			return true
		}
		// A table, whose zero value is the Guide's.
		return v.Kind() == reflect.Struct && v.NumField() == 1 && !v.Field(0).CanSet()
	}
	return false
}
