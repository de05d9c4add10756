package notebook_test

import (
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/inexactlab/inexact/kernel/notebook"
)

func parses[T any](t *testing.T, text string, want T) {
	t.Helper()
	got, err := notebook.Parameter("p", *new(T), text)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%q as %T gave %#v, %v; want %#v", text, want, got, err, want)
	}
}

func refuses[T any](t *testing.T, text string, current T, cause string) {
	t.Helper()
	got, err := notebook.Parameter("p", current, text)
	if err == nil || !strings.Contains(err.Error(), "parameter p: ") || !strings.Contains(err.Error(), cause) {
		t.Errorf("%q as %T gave the error %v; want one with %q", text, current, err, cause)
	}
	if !reflect.DeepEqual(got, current) {
		t.Errorf("%q as %T changed the value to %v", text, current, got)
	}
}

func TestParameterTakesTheVariablesType(t *testing.T) {
	type name string
	type options struct{ Calls int }
	for _, text := range []string{"007", "true", "", " a\n\"`\\ ", "[1]", "nil"} {
		parses(t, text, text)
	}
	parses(t, "1e3", name("1e3"))
	parses(t, "1", 1.0)
	parses(t, "-Infinity", math.Inf(-1))
	parses(t, "0.1", float32(0.1))
	parses(t, "010", 10)
	parses(t, "1e4", 10_000)
	parses(t, "10_000", 10_000)
	parses(t, "9007199254740993", int64(9007199254740993))
	parses(t, "18446744073709551615", uint64(math.MaxUint64))
	parses(t, "True", true)
	parses(t, "1+2i", 1+2i)
	parses(t, "90s", 90*time.Second)
	parses(t, "12", big.NewInt(12))
	parses(t, "2", new(2.0))
	parses(t, "null", (*float64)(nil))
	parses(t, "1, 2", []float64{1, 2})
	parses(t, `["1e-3", 2]`, []float64{1e-3, 2})
	parses(t, `["a,b", 7]`, []string{"a,b", "7"})
	parses(t, "[a, b]", [2]string{"a", "b"})
	parses(t, "[[1], [2, 3]]", [][]int{{1}, {2, 3}})
	parses(t, "", []int{})
	parses(t, `{"a": 1}`, map[string]float64{"a": 1})
	parses(t, `{"Calls": 5}`, options{5})
}

func TestParameterRefusesWhatTheTypeCannotHold(t *testing.T) {
	refuses(t, "1.5", 3, `"1.5" is not a valid int: it is not a whole number`)
	refuses(t, "300", uint8(3), "out of range")
	refuses(t, "-1", uint(3), "out of range")
	refuses(t, "1e30", 3, "out of range")
	refuses(t, "1e999", 3.0, "out of range")
	refuses(t, "os.Exit(1)", 3.0, "not a valid float64")
	refuses(t, "", 3.0, "not a valid float64")
	refuses(t, "maybe", true, "not a valid bool")
	refuses(t, "5", time.Second, "missing unit")
	refuses(t, "1,x", []int{3}, `"x" is not a valid int`)
	refuses(t, "1,2,3", [2]int{}, "3 elements")
	refuses(t, `{"Cals": 5}`, struct{ Calls int }{}, "Cals")
	refuses(t, `{} x`, map[string]int{}, "not a JSON object")
	refuses[any](t, "1", 3, "make the parameter a string")
}
