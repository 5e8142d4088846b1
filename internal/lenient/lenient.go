// Package lenient reads JSON as other languages write it. It takes another spelling of the same
// value, and never guesses at a value.
package lenient

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"
)

// Unmarshal is [json.Unmarshal], with the spellings that [Decode] adds.
func Unmarshal[T any](data []byte, into *T) error {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	err := Decode(data, into, func(data []byte, into *T) error { return json.Unmarshal(data, into) })
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) && !json.Valid(data) {
		return explain(data, syntax)
	}
	return err
}

// Decode calls decode. If that fails, it respells the times, integers and booleans as encoding/json
// wants them, and calls it again. JSON that Go wrote is thus read once, at its usual speed.
func Decode[T any](data []byte, into *T, decode func([]byte, *T) error) error {
	first := decode(data, into)
	if first == nil || !json.Valid(data) {
		return first
	}
	respelt, err := respell(bytes.TrimSpace(data), reflect.TypeFor[T](), 0)
	switch {
	case err != nil:
		return err
	case bytes.Equal(respelt, data):
		return first
	}
	return decode(respelt, into)
}

// explain says where a text stops being JSON, and what people most often leave there.
func explain(data []byte, err *json.SyntaxError) error {
	at := min(max(int(err.Offset)-1, 0), len(data))
	rest, cause := string(data[at:min(at+8, len(data))]), "this is not JSON"
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		cause = "the text is empty"
	case strings.HasPrefix(rest, "NaN"), strings.HasPrefix(rest, "Infinity"):
		cause = "JSON has no NaN or Infinity"
	case strings.HasPrefix(rest, "/"), strings.HasPrefix(rest, "#"):
		cause = "JSON has no comments"
	case strings.HasPrefix(rest, "```"):
		cause = "the JSON is inside a Markdown fence"
	case strings.IndexAny(rest, "]}") == 0 && bytes.HasSuffix(bytes.TrimSpace(data[:at]), []byte(",")):
		cause = "JSON has no comma before a closing bracket"
	}
	return fmt.Errorf("line %d: %s: %w", 1+bytes.Count(data[:at], []byte("\n")), cause, err)
}

// maxDepth bounds the work for a type that holds itself. Anything deeper is left as it is written.
const maxDepth = 32

// respell returns valid JSON in the spelling that encoding/json wants for t.
func respell(data []byte, t reflect.Type, depth int) ([]byte, error) {
	if t == nil || depth > maxDepth || string(data) == "null" {
		return data, nil
	}
	v := reflect.New(t)
	switch v.Interface().(type) {
	case *time.Time:
		return respellTime(data)
	case json.Unmarshaler, encoding.TextUnmarshaler:
		return data, nil
	}
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return respell(data, t.Elem(), depth+1)
	case v.Elem().CanInt(), v.Elem().CanUint():
		if err := setWhole(v.Elem(), data); err != nil {
			return nil, err
		}
		return json.Marshal(v.Interface())
	case kind == reflect.Bool:
		if text, _ := unquote(data); strings.EqualFold(text, "true") || strings.EqualFold(text, "false") {
			return []byte(strings.ToLower(text)), nil
		}
	case data[0] == '{' && (kind == reflect.Struct || kind == reflect.Map),
		data[0] == '[' && (kind == reflect.Slice || kind == reflect.Array):
		return respellEach(data, t, depth+1)
	}
	return data, nil
}

func respellTime(data []byte) ([]byte, error) {
	text, _ := unquote(data)
	t, zoned, err := Time(text)
	switch {
	case err != nil:
		return nil, err
	case !zoned:
		return nil, fmt.Errorf("time %.40q could be in any zone: add its offset, such as +01:00 or Z", text)
	}
	return t.MarshalJSON()
}

// respellEach respells the members of an object or an array, and keeps all that lies between them.
func respellEach(data []byte, t reflect.Type, depth int) ([]byte, error) {
	var (
		in     = json.NewDecoder(bytes.NewReader(data))
		out    []byte
		copied int
	)
	if _, err := in.Token(); err != nil {
		return nil, err
	}
	for i := 0; in.More(); i++ {
		var (
			key   json.Token = i
			value json.RawMessage
			err   error
		)
		if data[0] == '{' {
			key, err = in.Token()
		}
		if err = errors.Join(err, in.Decode(&value)); err != nil {
			return nil, err
		}
		name := fmt.Sprint(key)
		respelt, err := respell(value, memberType(t, name), depth)
		if err != nil {
			return nil, fmt.Errorf("%.40s: %w", name, err)
		}
		end := int(in.InputOffset())
		out, copied = append(append(out, data[copied:end-len(value)]...), respelt...), end
	}
	return append(out, data[copied:]...), nil
}

// memberType returns the type that encoding/json reads a member into, or nil to leave the member alone.
// As there, a struct's own field hides that of a struct which it embeds.
func memberType(t reflect.Type, name string) reflect.Type {
	if t.Kind() != reflect.Struct {
		return t.Elem()
	}
	var found reflect.StructField
	for _, f := range reflect.VisibleFields(t) {
		tag, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		named := strings.EqualFold(tag, name) || tag == "" && strings.EqualFold(f.Name, name)
		if named && f.IsExported() && (found.Type == nil || len(f.Index) < len(found.Index)) {
			found = f
		}
	}
	if strings.Contains(found.Tag.Get("json"), ",string") {
		return nil
	}
	return found.Type
}
