package notebook

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Parameter returns text read as a value of the same type as current. papermill,
// inexact report and inexact sweep inject a call for each parameter that they set:
//
//	delta = must(notebook.Parameter("delta", delta, "1"))
//
// A string is taken as it stands. Numbers are decimal, and 1e4 is a valid integer.
// A slice or array is a JSON array or a list such as 1,2,3; a map or struct is a
// JSON object. Durations such as 90s and any [encoding.TextUnmarshaler] work too.
func Parameter[T any](name string, current T, text string) (T, error) {
	var parsed T
	if err := parse(reflect.ValueOf(&parsed).Elem(), text); err != nil {
		return current, fmt.Errorf("parameter %s: %w", name, err)
	}
	return parsed, nil
}

var errNotWhole = errors.New("it is not a whole number")

// parse stores text in v, which is addressable and zero.
func parse(v reflect.Value, text string) error {
	var err error
	switch target := v.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		err = target.UnmarshalText([]byte(text))
	case *time.Duration:
		*target, err = time.ParseDuration(text)
	default:
		err = parseKind(v, text)
	}
	if err != nil {
		return fmt.Errorf("%q is not a valid %v: %w", text, v.Type(), err)
	}
	return nil
}

func parseKind(v reflect.Value, text string) error {
	switch trimmed := strings.TrimSpace(text); {
	case v.Kind() == reflect.String:
		v.SetString(text)
		return nil
	case v.Kind() == reflect.Pointer:
		if trimmed == "nil" || trimmed == "null" {
			return nil
		}
		v.Set(reflect.New(v.Type().Elem()))
		return parse(v.Elem(), text)
	case v.Kind() == reflect.Slice, v.Kind() == reflect.Array:
		return parseList(v, trimmed)
	case v.Kind() == reflect.Map, v.Kind() == reflect.Struct:
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.DisallowUnknownFields()
		if !json.Valid([]byte(text)) {
			return errors.New("it is not a JSON object")
		}
		return decoder.Decode(v.Addr().Interface())
	default:
		err := parseScalar(v, trimmed)
		if number, ok := errors.AsType[*strconv.NumError](err); ok {
			return number.Err
		}
		return err
	}
}

func parseScalar(v reflect.Value, text string) error {
	switch {
	case v.Kind() == reflect.Bool:
		b, err := strconv.ParseBool(text)
		v.SetBool(b)
		return err
	case v.CanInt():
		n, err := strconv.ParseInt(plainDigits(text), 10, v.Type().Bits())
		v.SetInt(n)
		return wholeError(err, text)
	case v.CanUint():
		n, err := strconv.ParseUint(plainDigits(text), 10, v.Type().Bits())
		v.SetUint(n)
		return wholeError(err, text)
	case v.CanFloat():
		x, err := strconv.ParseFloat(text, v.Type().Bits())
		v.SetFloat(x)
		return err
	case v.CanComplex():
		z, err := strconv.ParseComplex(text, v.Type().Bits())
		v.SetComplex(z)
		return err
	}
	return errors.New("no text describes such a value; make the parameter a string, and choose by it")
}

// plainDigits spells a whole number such as 1e4, 2.0 or 10_000 in digits alone.
func plainDigits(text string) string {
	if x, err := strconv.ParseFloat(text, 64); err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return text
}

// wholeError gives the real cause where a number is refused as an integer's syntax.
func wholeError(err error, text string) error {
	x, notNumber := strconv.ParseFloat(text, 64)
	switch {
	case err == nil || notNumber != nil:
		return err
	case x != math.Trunc(x):
		return errNotWhole
	}
	return strconv.ErrRange
}

func parseList(v reflect.Value, text string) error {
	items := listItems(text)
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	} else if len(items) != v.Len() {
		return fmt.Errorf("it has %d elements", len(items))
	}
	for i, item := range items {
		if err := parse(v.Index(i), item); err != nil {
			return err
		}
	}
	return nil
}

// listItems returns the text of each element of a JSON array, or of a list such as 1,2 or [a, b].
func listItems(text string) []string {
	var elements []json.RawMessage
	if json.Unmarshal([]byte(text), &elements) == nil {
		items := make([]string, len(elements))
		for i, element := range elements {
			if json.Unmarshal(element, &items[i]) != nil || string(element) == "null" {
				items[i] = string(element)
			}
		}
		return items
	}
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = text[1 : len(text)-1]
	}
	if text == "" {
		return nil
	}
	items := strings.Split(text, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}
