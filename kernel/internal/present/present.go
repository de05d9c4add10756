// Package present turns any Go value into what a notebook shows for it.
//
// It links gonum/plot, so only the worker imports it; cells reach it through package hook.
package present

import (
	"fmt"
	"image"
	"reflect"
	"slices"

	"gonum.org/v1/plot"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// The MIME types of outputs.
const (
	mimePlain    = "text/plain"
	mimeHTML     = "text/html"
	mimeMarkdown = "text/markdown"
	mimeLaTeX    = "text/latex"
	mimePNG      = "image/png"
	mimeSVG      = "image/svg+xml"
)

// mostParts limits the tables, figures and notes of one value.
const mostParts = 100

// Value returns one output or more for v. Whatever the size of v, they are of
// bounded size and say what they leave out.
//
// The error tells of a figure that could not be drawn. A method of v that
// panics costs only what it would have returned.
func Value(v any) (outputs []frontend.Bundle, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			outputs, err = []frontend.Bundle{plain(fmt.Sprintf("%s\n[showing it panicked: %s]", Text(v), Text(cause)))}, nil
		}
	}()
	value := reflect.ValueOf(v)
	if !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil() {
		return []frontend.Bundle{plain(Text(v))}, nil
	}
	subject := addressed(value)
	if report, ok := reportOf(subject); ok && len(report) > 0 {
		return parts(report)
	}
	if b, ok := ownForms(subject, v); ok {
		return []frontend.Bundle{b}, nil
	}
	switch s := subject.(type) {
	case *plot.Plot:
		return one(gonumPlot(s))
	case image.Image:
		return one(picture(s))
	case show.Matrix:
		return []frontend.Bundle{table(matrixTable(s))}, nil
	}
	if t, ok := structTable(value); ok {
		return []frontend.Bundle{table(t)}, nil
	}
	return []frontend.Bundle{plain(Text(v))}, nil
}

func one(b frontend.Bundle, err error) ([]frontend.Bundle, error) {
	if err != nil {
		return nil, err
	}
	return []frontend.Bundle{b}, nil
}

// addressed returns a pointer to a copy of a struct, so that the methods of its pointer count too.
func addressed(v reflect.Value) any {
	if v.Kind() != reflect.Struct || v.Type().Size() > 1<<16 {
		return v.Interface()
	}
	pointer := reflect.New(v.Type())
	pointer.Elem().Set(v)
	return pointer.Interface()
}

func reportOf(v any) (show.Report, bool) {
	switch v := v.(type) {
	case show.Shower:
		return v.Show(), true
	case show.Report:
		return v, true
	case *show.Table:
		return show.Report{v}, true
	case *show.Figure:
		return show.Report{v}, true
	case show.Note:
		return show.Report{v}, true
	case *show.Layer:
		return show.Report{show.Plot(*v)}, true
	case []show.Layer:
		return show.Report{show.Plot(v...)}, len(v) > 0
	case []*show.Figure:
		return asParts(v), true
	case []*show.Table:
		return asParts(v), true
	case *inexact.Result:
		return show.Results(v), v.Method != ""
	case []*inexact.Result:
		return resultsReport(v)
	}
	return nil, false
}

func asParts[P show.Part](parts []P) show.Report {
	report := make(show.Report, len(parts))
	for i, part := range parts {
		report[i] = part
	}
	return report
}

func resultsReport(results []*inexact.Result) (show.Report, bool) {
	const mostRuns = 30
	if len(results) == 0 || slices.Contains(results, nil) {
		return nil, false
	}
	if len(results) <= mostRuns {
		return show.Results(results...), true
	}
	cut := show.Note(fmt.Sprintf("The first %d of %d runs are shown.", mostRuns, len(results)))
	return append(show.Results(results[:mostRuns]...), cut), true
}

func parts(report show.Report) (outputs []frontend.Bundle, _ error) {
	for _, part := range report[:min(len(report), mostParts)] {
		switch p := part.(type) {
		case *show.Table:
			if p != nil {
				outputs = append(outputs, table(abridged(p)))
			}
		case *show.Figure:
			drawn, err := figure(p)
			if err != nil {
				return nil, err
			}
			outputs = append(outputs, drawn...)
		case show.Note:
			outputs = append(outputs, note(p))
		}
	}
	if len(report) > mostParts {
		outputs = append(outputs, note(show.Note(fmt.Sprintf("The first %d of %d parts are shown.", mostParts, len(report)))))
	}
	if len(outputs) == 0 {
		outputs = append(outputs, plain("<nil>"))
	}
	return outputs, nil
}

func plain(text string) frontend.Bundle {
	return frontend.Bundle{Data: map[string]any{mimePlain: text}}
}

// A document is a table or a note.
type document interface {
	String() string
	HTML() string
	LaTeX() string
	Markdown() string
}

func everyForm(d document) frontend.Bundle {
	return frontend.Bundle{Data: map[string]any{
		mimePlain: d.String(), mimeHTML: d.HTML(), mimeLaTeX: d.LaTeX(), mimeMarkdown: d.Markdown(),
	}}
}

func table(t *show.Table) frontend.Bundle { return everyForm(t) }

func note(n show.Note) frontend.Bundle { return everyForm(show.Note(clip(string(n), mostText))) }
