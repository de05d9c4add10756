package dataset

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// holes describes the missing values in the columns that are used.
type holes struct {
	byColumn map[int]int
	inRow    []bool // the row has a missing value
	inTarget []bool // its target is missing
	total    int

	firstRow, firstColumn int
}

func findHoles(t *table, roles map[int]role) (*holes, error) {
	h := &holes{byColumn: map[int]int{}}
	for i := range t.rows {
		if t.labels != nil && !isFinite(t.labels[i]) {
			if err := h.add(t, i, labelColumn, target); err != nil {
				return nil, err
			}
		}
		index, values := t.row(i)
		for k, v := range values {
			if isFinite(v) || roles[int(index[k])] == dropped {
				continue
			}
			if err := h.add(t, i, int(index[k]), roles[int(index[k])]); err != nil {
				return nil, err
			}
		}
	}
	return h, nil
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func (h *holes) add(t *table, i, c int, r role) error {
	if v := t.at(i, c); math.IsInf(v, 0) {
		return fmt.Errorf("row %d, column %s: the value %v is not finite", i+1, quote(t.name(c)), v)
	}
	if h.total == 0 {
		h.firstRow, h.firstColumn = i, c
		h.inRow, h.inTarget = make([]bool, t.rows), make([]bool, t.rows)
	}
	h.total++
	h.byColumn[c]++
	h.inRow[i], h.inTarget[i] = true, h.inTarget[i] || r == target
	return nil
}

// columnsIn returns the keys of a map of columns, in order.
func columnsIn(m map[int]int) []int { return slices.Sorted(maps.Keys(m)) }

func countTrue(flags []bool) (n int) {
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}

// columns lists the columns that have missing values, with their counts.
func (h *holes) columns(t *table) string {
	var items []string
	for _, c := range columnsIn(h.byColumn) {
		items = append(items, fmt.Sprintf("%s %d", quote(t.name(c)), h.byColumn[c]))
	}
	return list(items)
}

func (h *holes) refusal(t *table) error {
	where := fmt.Sprintf("row %d", h.firstRow+1)
	if line, ok := t.firstGap[h.firstColumn]; ok {
		where = fmt.Sprintf("line %d", line)
	}
	return fmt.Errorf("%s: column %s has no value; there %s in %s (%s): set Options.Missing to DropRows, FillMean, FillMedian or FillZero",
		where, quote(t.name(h.firstColumn)), thereAre(h.total, "missing value"), count(countTrue(h.inRow), "row"), h.columns(t))
}

// handleMissing leaves NaN only in one-hot columns, where it is a category,
// and in dropped ones.
func (j *job) handleMissing(t *table, roles map[int]role) error {
	h, err := findHoles(t, roles)
	if err != nil || h.total == 0 {
		return err
	}
	if j.Missing == Refuse {
		return h.refusal(t)
	}
	drop, lack := h.inTarget, "without a target"
	if j.Missing == DropRows {
		drop, lack = h.inRow, "with missing values"
	}
	j.note("found %s (%s)", count(h.total, "missing value"), h.columns(t))
	switch n := countTrue(drop); {
	case n == t.rows:
		return fmt.Errorf("every row has a missing value (%s): leave out the empty columns with Options.Drop", h.columns(t))
	case n > 0:
		t.keepRows(drop)
		j.note("dropped %s %s", count(n, "row"), lack)
	}
	if j.Missing == DropRows {
		return nil
	}
	return j.fill(t, h, roles)
}

// fill replaces the missing values of numeric features.
func (j *job) fill(t *table, h *holes, roles map[int]role) error {
	known := map[int32][]float64{} // the stored values of each column to fill
	for c := range h.byColumn {
		if c != labelColumn && roles[c] == feature {
			known[int32(c)] = nil
		}
	}
	zeros := map[int32]int{} // and how many zeros it does not store
	t.eachValue(func(c int32, v *float64) {
		if values, ok := known[c]; ok {
			zeros[c]--
			if !math.IsNaN(*v) {
				known[c] = append(values, *v)
			}
		}
	})
	filler := map[int32]float64{}
	for _, c := range columnsIn(h.byColumn) {
		values, ok := known[int32(c)]
		if !ok || j.Missing == FillZero {
			continue
		}
		implied := t.rows + zeros[int32(c)]
		if len(values)+implied == 0 {
			return errors.New("column " + quote(t.name(c)) + " has no values to fill it from: leave it out with Options.Drop")
		}
		filler[int32(c)] = j.Missing.typical(values, implied)
	}
	t.eachValue(func(c int32, v *float64) {
		if math.IsNaN(*v) && roles[int(c)] == feature {
			*v = filler[c]
		}
	})
	if len(known) > 0 {
		j.note("filled missing numbers with %s", map[Missing]string{FillMean: "their column's mean", FillMedian: "their column's median", FillZero: "0"}[j.Missing])
	}
	return nil
}

// typical returns the mean or the median of values and so many more zeros.
func (m Missing) typical(values []float64, zeros int) float64 {
	n := len(values) + zeros
	if m == FillMean {
		sum, mean := 0.0, 0.0
		for _, v := range values {
			sum, mean = sum+v, mean+v/float64(n)
		}
		if isFinite(sum) {
			return sum / float64(n)
		}
		return max(-math.MaxFloat64, min(mean, math.MaxFloat64))
	}
	slices.Sort(values)
	negative, _ := slices.BinarySearch(values, 0)
	nth := func(k int) float64 {
		switch {
		case k < negative:
			return values[k]
		case k < negative+zeros:
			return 0
		}
		return values[k-zeros]
	}
	return nth((n-1)/2)/2 + nth(n/2)/2
}
