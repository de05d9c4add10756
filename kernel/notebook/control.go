package notebook

import (
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/widgets"
)

// A Control is one input of [Interact], which reports anything wrong with it.
type Control struct {
	widget  widgets.Control
	samples []any // values whose types the function must take
	err     error
}

func control(widget widgets.Control) Control {
	return Control{widget: widget, samples: []any{widget.Default}}
}

func checkSlider(label string, low, high, value float64) error {
	if !(low < high) || math.IsInf(high-low, 0) || high-low < 1e-300 {
		return fmt.Errorf("slider %q goes from %g to %g; give finite ends, the lower first", label, low, high)
	}
	if !(low <= value && value <= high) {
		return fmt.Errorf("slider %q starts at %g; give a value from %g to %g", label, value, low, high)
	}
	return nil
}

// Slider gives a float64 from low to high, at first value.
func Slider(label string, low, high, value float64) Control {
	if err := checkSlider(label, low, high, value); err != nil {
		return Control{err: err}
	}
	return control(widgets.NewSlider(label, low, high, value))
}

// LogSlider is a [Slider] that moves by equal factors. Its ends are the values
// themselves, such as 1e-6 and 1, and not their exponents.
func LogSlider(label string, low, high, value float64) Control {
	if low <= 0 {
		return Control{err: fmt.Errorf("log slider %q goes from %g; give a value above 0, such as 1e-6, not an exponent", label, low)}
	}
	if err := checkSlider(label, low, high, value); err != nil {
		return Control{err: err}
	}
	return control(widgets.NewLogSlider(label, low, high, value))
}

// IntSlider gives an int from low to high, at first value.
func IntSlider(label string, low, high, value int) Control {
	if err := checkSlider(label, float64(low), float64(high), float64(value)); err != nil {
		return Control{err: err}
	}
	return control(widgets.NewIntSlider(label, low, high, value))
}

// Checkbox gives a bool, at first value.
func Checkbox(label string, value bool) Control { return control(widgets.NewCheckbox(label, value)) }

// Dropdown gives one of the options, at first the first. They are listed as they
// print, and structs without a String method by the name of their type.
func Dropdown[T any](label string, options ...T) Control {
	const mostOptions = 1000
	if len(options) == 0 || len(options) > mostOptions {
		return Control{err: fmt.Errorf("dropdown %q has %d options; give from 1 to %d", label, len(options), mostOptions)}
	}
	values, names := make([]any, len(options)), make([]string, len(options))
	uses := map[string]int{}
	for i, option := range options {
		values[i], names[i] = option, optionName(option, i)
		if uses[names[i]]++; uses[names[i]] > 1 {
			names[i] += fmt.Sprintf(" (%d)", uses[names[i]])
		}
	}
	return Control{widget: widgets.NewDropdown(label, names, values), samples: values}
}

func optionName(option any, index int) string {
	v := reflect.Indirect(reflect.ValueOf(option))
	if _, prints := option.(fmt.Stringer); prints || !v.IsValid() {
		return fmt.Sprint(option)
	}
	switch v.Kind() {
	case reflect.Struct, reflect.Func, reflect.Map, reflect.Slice, reflect.Array, reflect.Chan:
		if name, _, _ := strings.Cut(v.Type().Name(), "["); name != "" {
			return name
		}
		return fmt.Sprintf("option %d", index+1)
	default:
		return fmt.Sprint(v)
	}
}
