package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Values holds one number for each point of a grid. Its summaries reduce the
// seeds to their median, or to what [Values.With] says, and leave out failed points.
type Values struct {
	name      string
	shape     shape
	cells     []cell
	statistic Statistic
}

type cell = outcome[float64]

// Eval is [Run] for a function that returns one number, which name describes.
func Eval(ctx context.Context, g Grid, name string, f func(context.Context, Point) (float64, error)) (*Values, error) {
	s, outcomes, err := compute(ctx, g, f)
	if outcomes == nil {
		return nil, err
	}
	return &Values{name: name, shape: s, cells: outcomes}, err
}

// With returns the same values, to be summarised by another statistic.
func (v *Values) With(s Statistic) *Values { return &Values{v.name, v.shape, v.cells, s} }

// Where returns the values at the chosen points, without those axes. It panics
// if a choice is not on the grid.
func (v *Values) Where(choices ...Choice) *Values {
	s, cells := where(v.shape, v.cells, choices)
	return &Values{v.name, s, cells, v.statistic}
}

// At returns the statistic of all the numbers at the chosen values. With a
// choice for each axis but the seeds, that is an entry of [Values.Table].
func (v *Values) At(choices ...Choice) float64 {
	return v.statistic.of(numbers(v.Where(choices...).cells))
}

// Floats returns the statistic over seeds at each point of the other axes, in the order of the grid.
func (v *Values) Floats() []float64 {
	_, seeds := v.shape.withoutSeeds()
	var floats []float64
	for group := range slices.Chunk(v.cells, seeds) {
		floats = append(floats, v.statistic.of(numbers(group)))
	}
	return floats
}

func numbers(cells []cell) []float64 {
	var all []float64
	for _, c := range cells {
		if c.err == nil {
			all = append(all, c.value)
		}
	}
	return all
}

// Err says how many points have no number, and why the first failed. It is nil if all have one.
func (v *Values) Err() error {
	var t tally
	for i, c := range v.cells {
		t.add(v.shape.point(i), c.err)
	}
	return t.err()
}

// Table has a column for each value of the last axis, and a row for each
// combination of the others. A single axis runs down the rows.
func (v *Values) Table() *show.Table {
	axes, seeds := v.shape.withoutSeeds()
	rows, columns := axes, shape(nil)
	if len(axes) > 1 {
		rows, columns = axes.split(1)
	}
	title := v.title() + "."
	if len(columns) == 0 && seeds == 1 {
		title = "" // the one column says as much
	}
	t := show.NewTable(rows.names()...).WithCaption(sentences(title, warning(v.Err())))
	for i := range columns.size() {
		t.Columns = append(t.Columns, cmp.Or(columns.point(i).String(), v.name))
	}
	for line := range slices.Chunk(v.cells, seeds*columns.size()) {
		row := rows.point(len(t.Rows)).cells()
		for group := range slices.Chunk(line, seeds) {
			row = append(row, v.entry(group))
		}
		t.Add(row...)
	}
	return t
}

func (v *Values) entry(group []cell) any {
	if x := numbers(group); len(x) > 0 {
		return v.statistic.of(x)
	}
	if errors.Is(group[0].err, ErrUnfinished) {
		return nil
	}
	return "failed"
}

func (v *Values) title() string {
	if _, seeds := v.shape.withoutSeeds(); seeds > 1 {
		return fmt.Sprintf("%s, %v of %d seeds", v.name, v.statistic, seeds)
	}
	return v.name
}

func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}

// Show displays the table.
func (v *Values) Show() show.Report { return show.Report{v.Table()} }

// String returns the table as aligned text.
func (v *Values) String() string { return v.Table().String() }
