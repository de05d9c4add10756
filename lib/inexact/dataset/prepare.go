package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// prepare makes of a table the dataset that the options ask for.
func (j *job) prepare(t *table) (*Dataset, error) {
	if err := j.checkFormat(t.format); err != nil {
		return nil, err
	}
	if t.rows == 0 || t.cols == 0 {
		return nil, fmt.Errorf("there is no data: the matrix is %d x %d", t.rows, t.cols)
	}
	d := &Dataset{Format: t.format, fileRows: t.rows, fileCols: t.cols - t.padding}
	roles, err := j.assignRoles(t)
	if err != nil {
		return nil, err
	}
	for _, c := range t.unused {
		roles[c] = dropped
	}
	for c := range t.levels {
		if c != labelColumn && roles[c] == feature {
			roles[c] = oneHot
		}
	}
	if err := j.handleMissing(t, roles); err != nil {
		return nil, err
	}
	if err := j.setTarget(d, t, roles); err != nil {
		return nil, err
	}
	x, err := j.features(d, t, roles)
	if err != nil {
		return nil, err
	}
	if x.sparse() {
		d.X, err = linop.NewCSR(x.rows, x.cols, x.start, x.index, x.values)
	} else {
		d.X, err = linop.NewDense(x.rows, x.cols, x.values)
	}
	d.Notes = j.notes
	return d, err
}

// A plan says where each column of a table goes in X.
type plan struct {
	place   []int32           // of a numeric column in X, or -1
	encoded []int             // the one-hot columns, in order
	levels  map[int][]float64 // the sorted values of each; NaN comes first
	first   map[int]int       // the place in X of its first level
	cols    int               // of X
	stored  float64           // entries of X at most, if it is sparse
}

// features returns the table that becomes X, and names and scales its columns in d.
func (j *job) features(d *Dataset, t *table, roles map[int]role) (*table, error) {
	j.noteRowNumbers(t, roles)
	if len(roles) == 0 && !j.Intercept && !j.Standardize {
		d.names = t.names
		return t, nil
	}
	// Each column costs a name, a place and its statistics.
	if err := j.allow("preparing "+count(t.cols, "column"), 64*float64(t.cols)); err != nil {
		return nil, err
	}
	p := j.plan(d, t, roles)
	if p.cols == 0 {
		return nil, errors.New("no column is left for X")
	}
	x := t
	if len(roles) > 0 || j.Intercept {
		var err error
		if x, err = j.assemble(t, p); err != nil {
			return nil, err
		}
	}
	if j.Standardize {
		j.standardize(d, x, p, !t.sparse())
	}
	return x, nil
}

// noteRowNumbers points out a first column that is hardly meant as a feature.
func (j *job) noteRowNumbers(t *table, roles map[int]role) {
	if t.format != CSV || roles[0] != feature || t.rows < 10 || t.cols < 2 {
		return
	}
	const enough = 1000 // rows to look at
	values := make([]float64, min(t.rows, enough))
	for i := range values {
		if values[i] = t.at(i, 0); values[i] != math.Trunc(values[i]) {
			return
		}
	}
	n, sorted := len(values), slices.IsSorted(values)
	switch values = distinct(values); {
	case len(values) < n:
	case sorted && values[0] <= 1 && values[n-1]-values[0] == float64(n-1):
		j.note("column %s was kept, but it only counts the rows: Options.Drop leaves it out", quote(t.name(0)))
	case n >= 100:
		j.note("column %s was kept, but it looks like an identifier: Options.Drop leaves it out", quote(t.name(0)))
	}
}

func (j *job) plan(d *Dataset, t *table, roles map[int]role) *plan {
	p := &plan{place: make([]int32, t.cols), levels: map[int][]float64{}, first: map[int]int{}}
	p.stored = float64(len(t.values))
	var left []string
	for c := range p.place {
		p.place[c] = -1
		switch roles[c] {
		case feature:
			p.place[c], d.names = int32(len(d.names)), append(d.names, t.name(c))
		case oneHot:
			p.encoded, p.first[c], p.levels[c] = append(p.encoded, c), len(d.names), distinct(t.column(c))
			labels := t.labelsOf(c, p.levels[c])
			for _, label := range labels {
				d.names = append(d.names, t.name(c)+"="+label)
			}
			p.stored += float64(t.rows)
			j.note("column %s became a 0/1 column for each of %s", quote(t.name(c)), quoteAll(labels))
		case dropped:
			if !slices.Contains(t.unused, c) {
				left = append(left, t.name(c))
			}
		case target:
		}
	}
	if len(left) > 0 {
		j.note("dropped %s", quoteAll(left))
	}
	if j.Intercept {
		d.names, p.stored = append(d.names, "intercept"), p.stored+float64(t.rows)
		j.note("the last column, of ones, is the intercept")
	}
	p.cols = len(d.names)
	return p
}

// distinct sorts values in place and returns each once; NaN comes first.
func distinct(values []float64) []float64 {
	slices.Sort(values)
	return slices.Clone(slices.CompactFunc(values, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }))
}

// assemble builds X by the plan. It is sparse if t is, or if one-hot columns
// would leave a large matrix mostly zeros.
func (j *job) assemble(t *table, p *plan) (*table, error) {
	x := newTable(t.format, t.rows, p.cols)
	if t.sparse() || p.cols > mostLevels && p.cols > 4*t.cols {
		if err := j.allowSparse(x.rows, x.cols, p.stored); err != nil {
			return nil, err
		}
		x.start, x.index, x.values = make([]int, 1, x.rows+1), make([]int32, 0, int(p.stored)), make([]float64, 0, int(p.stored))
	} else {
		if err := j.allowDense(x.rows, x.cols); err != nil {
			return nil, err
		}
		x.values = make([]float64, x.rows*x.cols)
	}
	for i := range t.rows {
		p.eachEntry(t, i, j.Intercept, func(c int, v float64) {
			if x.sparse() {
				x.index, x.values = append(x.index, int32(c)), append(x.values, v)
			} else {
				x.values[i*x.cols+c] = v
			}
		})
		if x.sparse() {
			x.start = append(x.start, len(x.values))
			sortRow(x.row(i))
		}
	}
	return x, nil
}

// eachEntry calls set with the entries of row i of X.
func (p *plan) eachEntry(t *table, i int, intercept bool, set func(c int, v float64)) {
	index, values := t.row(i)
	for k, c := range index {
		if p.place[c] >= 0 {
			set(int(p.place[c]), values[k])
		}
	}
	for _, c := range p.encoded {
		level, _ := slices.BinarySearch(p.levels[c], t.at(i, c))
		set(p.first[c]+level, 1)
	}
	if intercept {
		set(p.cols-1, 1)
	}
}

// eachValue calls f with the column and the address of every stored value.
func (t *table) eachValue(f func(c int32, v *float64)) {
	for i := range t.rows {
		index, values := t.row(i)
		for k, c := range index {
			f(c, &values[k])
		}
	}
}

// moments returns each column's mean and standard deviation. It works on
// values scaled to at most 1, so nothing overflows and a constant is exact.
func (t *table) moments() (mean, deviation []float64) {
	size, stored := make([]float64, t.cols), make([]float64, t.cols)
	mean, deviation = make([]float64, t.cols), make([]float64, t.cols)
	t.eachValue(func(c int32, v *float64) { size[c] = max(size[c], math.Abs(*v), math.SmallestNonzeroFloat64) })
	t.eachValue(func(c int32, v *float64) { mean[c] += *v / size[c]; stored[c]++ })
	n := float64(t.rows)
	for c := range mean {
		mean[c] /= n
		deviation[c] = (n - stored[c]) * mean[c] * mean[c]
	}
	t.eachValue(func(c int32, v *float64) { e := *v/size[c] - mean[c]; deviation[c] += e * e })
	for c := range mean {
		mean[c], deviation[c] = size[c]*mean[c], size[c]*math.Sqrt(deviation[c]/n)
	}
	return mean, deviation
}

// standardize scales the numeric columns of x, and centres them if asked.
func (j *job) standardize(d *Dataset, x *table, p *plan, centre bool) {
	mean, deviation := x.moments()
	d.Center, d.Scale = make([]float64, x.cols), slices.Repeat([]float64{1}, x.cols)
	var constant []string
	for _, c := range p.place {
		if c < 0 {
			continue
		}
		if centre {
			d.Center[c] = mean[c]
		}
		if deviation[c] > 0 {
			d.Scale[c] = deviation[c]
		} else {
			constant = append(constant, d.names[c])
		}
	}
	// Halves are exact, and their difference cannot overflow.
	x.eachValue(func(c int32, v *float64) { *v = (*v/2 - d.Center[c]/2) / d.Scale[c] * 2 })
	if centre {
		j.note("numeric features were standardised to mean 0 and variance 1")
	} else {
		j.note("numeric features were scaled to variance 1 but not centred, to stay sparse")
	}
	if len(constant) > 0 {
		j.note("constant, and so not scaled: %s", quoteAll(constant))
	}
}
