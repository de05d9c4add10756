package notebook

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/inexactlab/inexact/kernel/internal/widgets"
)

// Interact shows controls, and below them what a function returns for their values:
//
//	notebook.Interact(func(ctx context.Context, delta float64, n int) *show.Figure {
//		...
//	}, notebook.LogSlider("δ", 1e-6, 1, 1e-3), notebook.IntSlider("n", 2, 100, 10))
//
// The function takes one parameter for each control, after an optional context.
// Its results are shown, as is what it prints or displays; a last result of type error, or
// a panic, is shown in their place.
//
// Each move calls the function again, without compiling anything, and cancels
// the call before it. A saved or exported notebook shows the result at the
// default values. Interact makes that first call itself and returns its error.
func Interact(function any, controls ...Control) error {
	call, err := bind(function, controls)
	if err != nil {
		return fmt.Errorf("notebook.Interact: %w", err)
	}
	inputs, defaults := make([]widgets.Control, len(controls)), make([]any, len(controls))
	for i, c := range controls {
		inputs[i], defaults[i] = c.widget, c.widget.Default
	}
	if inNotebook() {
		return widgets.Interact(cellContext(), call, inputs)
	}
	shown, err := call(cellContext(), defaults)
	Display(shown...)
	return err
}

func bind(function any, controls []Control) (widgets.Function, error) {
	f := reflect.ValueOf(function)
	if f.Kind() != reflect.Func || f.IsNil() || f.Type().IsVariadic() {
		return nil, fmt.Errorf("the first argument is %T; give a function with one parameter for each control", function)
	}
	first := 0
	if f.Type().NumIn() > 0 && f.Type().In(0) == reflect.TypeFor[context.Context]() {
		first = 1
	}
	if err := checkParameters(f.Type(), first, controls); err != nil {
		return nil, err
	}
	return func(ctx context.Context, values []any) ([]any, error) {
		arguments := []reflect.Value{reflect.ValueOf(ctx)}[:first]
		for i, value := range values {
			argument, _ := convert(value, f.Type().In(first+i))
			arguments = append(arguments, argument)
		}
		return outcome(f.Call(arguments))
	}, nil
}

func checkParameters(f reflect.Type, first int, controls []Control) error {
	if f.NumIn()-first != len(controls) {
		return fmt.Errorf("the function takes %d values, but there are %d controls; give one for each", f.NumIn()-first, len(controls))
	}
	for i, c := range controls {
		if c.err != nil {
			return c.err
		}
		if len(c.samples) == 0 {
			return errors.New("a Control is empty; make it with notebook.Slider or one of its kin")
		}
		for _, sample := range c.samples {
			if _, ok := convert(sample, f.In(first+i)); !ok {
				return fmt.Errorf("control %q gives %T, but parameter %d of the function is %v", c.widget.Label, sample, first+i+1, f.In(first+i))
			}
		}
	}
	return nil
}

// convert allows what Go allows of an untyped constant: a value fits a type of its own kind, and an integer any number.
func convert(value any, to reflect.Type) (_ reflect.Value, ok bool) {
	v, zero := reflect.ValueOf(value), reflect.Zero(to)
	if !v.IsValid() {
		return zero, to.Kind() == reflect.Interface
	}
	fits := v.Type().AssignableTo(to) || v.Kind() == to.Kind() && v.CanConvert(to) ||
		zero.CanFloat() && (v.CanFloat() || v.CanInt()) ||
		v.CanInt() && (to.Kind() == reflect.Int64 || to.Kind() == reflect.Uint64)
	if !fits {
		return zero, false
	}
	return v.Convert(to), true
}

func outcome(results []reflect.Value) (shown []any, err error) {
	if last := len(results) - 1; last >= 0 && results[last].Type() == reflect.TypeFor[error]() {
		if err, failed := results[last].Interface().(error); failed {
			return nil, err
		}
		results = results[:last]
	}
	for _, result := range results {
		if v := result.Interface(); v != nil {
			shown = append(shown, v)
		}
	}
	return shown, nil
}
