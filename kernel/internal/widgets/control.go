package widgets

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
)

// A Control is one input of an interactive function, as ipywidgets knows it.
type Control struct {
	Label string
	// Default is the value that the function gets at first.
	Default any

	widget string
	state  object
	// key names the part of the state that the user changes, and read turns
	// that into the function's value. It refuses what the control cannot hold.
	key  string
	read func(state any) (value any, ok bool)
	// defaultName words the default of a dropdown, for readers who see no widgets.
	defaultName string
}

func (c Control) String() string {
	return c.Label + " = " + cmp.Or(c.defaultName, fmt.Sprint(c.Default))
}

// NewSlider returns a control for a float64 from low to high.
func NewSlider(label string, low, high, value float64) Control {
	step := math.Pow10(int(math.Floor(math.Log10((high-low)/100) + 0.31)))
	digits := max(3, int(math.Ceil(math.Log10(max(-low, high)/step)))+1)
	return Control{
		Label: label, Default: value, widget: "FloatSlider", key: "value", read: within(low, high, digits),
		state: object{"min": low, "max": high, "step": step, "value": value, "readout_format": readout(digits)},
	}
}

// NewLogSlider returns a control for a float64 from low to high that moves by equal factors.
func NewLogSlider(label string, low, high, value float64) Control {
	from, to := exponent(low), exponent(high)
	step := 0.1
	if to-from <= 3 {
		step = max((to-from)/60, 1e-15)
	}
	digits := max(3, 1-int(math.Floor(math.Log10(step))))
	return Control{
		Label: label, Default: value, widget: "FloatLogSlider", key: "value", read: within(low, high, digits),
		state: object{"base": 10, "min": from, "max": to, "step": step, "value": value, "readout_format": readout(digits)},
	}
}

// exponent is exact for powers of ten.
func exponent(v float64) float64 { return math.Round(math.Log10(v)*1e12) / 1e12 }

// NewIntSlider returns a control for an int from low to high.
func NewIntSlider(label string, low, high, value int) Control {
	number := within(float64(low), float64(high), 17)
	return Control{
		Label: label, Default: value, widget: "IntSlider", key: "value",
		state: object{"min": low, "max": high, "step": 1, "value": value},
		read: func(state any) (any, bool) {
			v, ok := number(state)
			f, _ := v.(float64)
			return int(math.Round(f)), ok
		},
	}
}

func readout(digits int) string { return fmt.Sprintf(".%d~g", min(digits, 17)) }

// within reads a number rounded to the digits of the readout, so that the function gets what the user sees.
func within(low, high float64, digits int) func(any) (any, bool) {
	return func(state any) (any, bool) {
		v, ok := state.(float64)
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
		return min(max(v, low), high), ok
	}
}

// NewDropdown returns a control for one of the options, at first the first. There must be a name for each.
func NewDropdown(label string, names []string, options []any) Control {
	return Control{
		Label: label, Default: options[0], widget: "Dropdown", key: "index", defaultName: names[0],
		state: object{"_options_labels": names, "index": 0},
		read: func(state any) (any, bool) {
			if index, ok := state.(float64); ok && index >= 0 && index < float64(len(options)) {
				return options[int(index)], true
			}
			return nil, false
		},
	}
}

// NewCheckbox returns a control for a bool.
func NewCheckbox(label string, value bool) Control {
	return Control{
		Label: label, Default: value, widget: "Checkbox", key: "value",
		state: object{"value": value, "indent": true},
		read: func(state any) (any, bool) {
			checked, ok := state.(bool)
			return checked, ok
		},
	}
}
