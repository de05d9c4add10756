package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
)

// maxDepth ends the descent into a cyclic value.
const maxDepth = 32

func emptyObject() []byte { return []byte("{}") }

// marshalObject never fails and never gives null: what JSON cannot hold, such
// as NaN and Inf, becomes text.
func marshalObject(v any) []byte {
	data, err := marshal(v)
	if err != nil {
		data, err = marshal(encodable(reflect.ValueOf(v), maxDepth))
	}
	if err != nil || data[0] != '{' {
		return emptyObject()
	}
	return data
}

func marshal(v any) ([]byte, error) {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n")), err
}

// encodable copies v, with text in place of the parts that JSON refuses.
func encodable(v reflect.Value, depth int) any {
	if data, err := marshal(v.Interface()); err == nil {
		return json.RawMessage(data)
	}
	if depth == 0 {
		return "…"
	}
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		return encodable(v.Elem(), depth-1)
	case reflect.Map:
		object := map[string]any{}
		for key, value := range v.Seq2() {
			object[fmt.Sprint(key)] = encodable(value, depth-1)
		}
		return object
	case reflect.Slice, reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = encodable(v.Index(i), depth-1)
		}
		return list
	default:
		return fmt.Sprint(v)
	}
}
