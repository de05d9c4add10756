package sweep

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

const maxPoints = 1_000_000

var errTooLarge = fmt.Errorf("the grid has more than %d points: take fewer values", maxPoints)

// A Grid is every combination of the values of its axes, each an [Axis], up to
// a million. The last axis varies fastest, except that seeds vary faster still.
type Grid []interface{ dimension() dimension }

// A Point is one combination of a grid's values. [Axis.At] reads it.
type Point struct {
	grid  shape
	index []int
}

// String lists the point's values, such as "STM, δ = 0.01, seed = 2".
func (p Point) String() string {
	parts := make([]string, len(p.grid))
	for i, d := range p.grid {
		parts[i] = d.describe(p.index[i])
	}
	return strings.Join(parts, ", ")
}

func (p Point) cells() []any {
	cells := make([]any, len(p.grid))
	for i, d := range p.grid {
		cells[i] = d.cell(p.index[i])
	}
	return cells
}

// A shape is a checked grid, with the seeds last. It numbers points in row-major order.
type shape []dimension

func (g Grid) shape() (shape, error) {
	var s, seeds shape
	names, size := map[string]bool{}, 1
	for i, axis := range g {
		if axis == nil {
			return nil, fmt.Errorf("axis %d of the grid is nil: make it with sweep.Over", i+1)
		}
		d := axis.dimension()
		switch {
		case d.err != nil:
			return nil, d.err
		case len(d.values) == 0:
			return nil, fmt.Errorf("the axis %q has no values: give at least one", d.name)
		case len(d.labels) != len(d.values):
			return nil, fmt.Errorf("the axis %q has %d labels for %d values: give one for each", d.name, len(d.labels), len(d.values))
		case names[d.name]:
			return nil, fmt.Errorf("the grid has two axes named %q: rename one", d.name)
		case len(d.values) > maxPoints/size:
			return nil, errTooLarge
		case d.repeats:
			seeds = append(seeds, d)
		default:
			s = append(s, d)
		}
		names[d.name] = true
		size *= len(d.values)
	}
	return append(s, seeds...), nil
}

func (s shape) size() int {
	size := 1
	for _, d := range s {
		size *= len(d.values)
	}
	return size
}

func (s shape) point(n int) Point {
	index := make([]int, len(s))
	for i, d := range slices.Backward(s) {
		index[i], n = n%len(d.values), n/len(d.values)
	}
	return Point{s, index}
}

func (s shape) names() []string {
	names := make([]string, len(s))
	for i, d := range s {
		names[i] = d.name
	}
	return names
}

// split cuts off the last n axes, or as many as there are.
func (s shape) split(n int) (outer, inner shape) {
	at := max(len(s)-n, 0)
	return s[:at], s[at:]
}

// withoutSeeds returns the other axes, and the number of seeds at each of their points.
func (s shape) withoutSeeds() (shape, int) {
	if outer, last := s.split(1); len(last) == 1 && last[0].repeats {
		return outer, last.size()
	}
	return s, 1
}

// where keeps the items at the chosen values, and drops those axes.
func where[T any](s shape, items []T, choices []Choice) (shape, []T) {
	for _, c := range choices {
		axis, chosen := s.find(c)
		stride, values := s[axis+1:].size(), len(s[axis].values)
		var kept []T
		for n, item := range items {
			if n/stride%values == chosen {
				kept = append(kept, item)
			}
		}
		s, items = slices.Concat(s[:axis], s[axis+1:]), kept
	}
	return s, items
}

func (s shape) find(c Choice) (axis, chosen int) {
	axis = slices.Index(s.names(), c.axis)
	if axis < 0 {
		panic(fmt.Sprintf("sweep: there is no axis %q to choose from, only %q", c.axis, s.names()))
	}
	d, want := s[axis], label(c.value)
	if c.nth != nil {
		chosen, want = *c.nth, fmt.Sprint("at position ", *c.nth)
	} else {
		chosen = slices.IndexFunc(d.values, func(v any) bool { return reflect.DeepEqual(v, c.value) })
	}
	if chosen < 0 || chosen >= len(d.values) {
		panic(fmt.Sprintf("sweep: the axis %q has no value %s, only %s", d.name, want, strings.Join(d.labels, ", ")))
	}
	return axis, chosen
}
