package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Conversions are what one promise implies under each definition.
type Conversions struct {
	From inexact.Promise
	Rows []Conversion
}

// A Conversion is one of the [Conversions].
type Conversion struct {
	Definition string
	// Promise is nil if nothing follows, and Missing then says why.
	Promise inexact.Promise
	Missing string
	// Shift is to be added to the oracle's values; oracles.Convert does that.
	Shift float64
	// Source says where the conversion is proved. It is empty for the promise itself.
	Source string
}

// Convert lists what a promise implies in a setting, by [inexact.Convert]. NGN's
// definition has a row for degree 0, for degree 1, for the promise's own, and
// for s.Q. The setting of a problem is p.Setting().
func Convert(from inexact.Promise, s inexact.Setting) (*Conversions, error) {
	// An exact oracle is an absolute error in any setting, so this fails only for a bad one.
	if _, err := inexact.Convert[inexact.AbsoluteError](inexact.AbsoluteError{}, s); err != nil {
		return nil, err
	}
	if err := checkable(from); err != nil {
		return nil, err
	}
	c := &Conversions{From: from, Rows: []Conversion{
		row[inexact.DeltaL]("(δ, L), DGN", from, s),
		row[inexact.OneSided]("one-sided, DVU", from, s),
	}}
	for _, q := range degrees(from, s) {
		s.Q = &q
		c.Rows = append(c.Rows, row[inexact.DegreeQ](fmt.Sprintf("degree %.4g, NGN", q), from, s))
	}
	c.Rows = append(c.Rows,
		row[inexact.AbsoluteError]("absolute error", from, s),
		row[inexact.RelativeError]("relative error", from, s),
		row[inexact.BoundedVariance]("bounded variance", from, s),
	)
	return c, nil
}

func degrees(from inexact.Promise, s inexact.Setting) []float64 {
	own, _ := envelopeOf(from)
	qs := []float64{0, 1, own.q}
	if s.Q != nil {
		qs = append(qs, *s.Q)
	}
	slices.Sort(qs)
	return slices.Compact(qs)
}

func row[P inexact.Promise](definition string, from inexact.Promise, s inexact.Setting) Conversion {
	c, err := inexact.Convert[P](from, s)
	if err != nil {
		return Conversion{Definition: definition, Missing: err.Error()}
	}
	return Conversion{Definition: definition, Promise: c.Promise, Shift: c.Shift, Source: c.Source}
}

// Show gives the table.
func (c *Conversions) Show() show.Report {
	table := show.NewTable("definition", "what follows", "shift of values", "source, or what is missing").
		WithCaption(fmt.Sprint("What follows from: ", c.From))
	for _, r := range c.Rows {
		if r.Promise == nil {
			table.Add(r.Definition, "nothing", nil, r.Missing)
			continue
		}
		var shift any
		if r.Shift != 0 {
			shift = r.Shift
		}
		table.Add(r.Definition, r.Promise.String(), shift, cmp.Or(r.Source, "as given"))
	}
	return show.Report{table}
}

func (c *Conversions) String() string { return c.Show().String() }
