package dataset

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
)

// A table is a file's content before the options shape it. NaN marks a
// missing value, and a text is stored as its position in the column's levels.
type table struct {
	format     Format
	rows, cols int

	values []float64 // by rows: all of them, or those that index lists
	start  []int     // where each row begins in values; nil if dense
	index  []int32

	names   []string         // nil if the file gives none
	levels  map[int][]string // the sorted texts of each text column
	unused  []int            // columns that hold no data, such as row numbers
	padding int              // columns at the end that only a trailing separator makes

	labels    []float64 // a target stored beside the matrix: column labelColumn
	labelName string

	firstGap map[int]int // the line of a column's first missing value
	every    []int32     // 0, 1, ..., cols-1, made on demand
}

// labelColumn is the column number of table.labels.
const labelColumn = -1

func newTable(format Format, rows, cols int) *table {
	return &table{format: format, rows: rows, cols: cols, levels: map[int][]string{}, firstGap: map[int]int{}}
}

func (t *table) sparse() bool { return t.start != nil }

// row returns the stored entries of row i, which share the table's memory.
func (t *table) row(i int) (index []int32, values []float64) {
	if t.sparse() {
		return t.index[t.start[i]:t.start[i+1]], t.values[t.start[i]:t.start[i+1]]
	}
	for len(t.every) < t.cols {
		t.every = append(t.every, int32(len(t.every)))
	}
	return t.every, t.values[i*t.cols : (i+1)*t.cols]
}

func (t *table) at(i, c int) float64 {
	if c == labelColumn {
		return t.labels[i]
	}
	if !t.sparse() {
		return t.values[i*t.cols+c]
	}
	index, values := t.row(i)
	if k, ok := slices.BinarySearch(index, int32(c)); ok {
		return values[k]
	}
	return 0
}

// column returns a copy of column c.
func (t *table) column(c int) []float64 {
	out := make([]float64, t.rows)
	for i := range out {
		out[i] = t.at(i, c)
	}
	return out
}

// name returns the name of column c, or else its number.
func (t *table) name(c int) string {
	if c == labelColumn {
		return t.labelName
	}
	if t.names != nil && t.names[c] != "" {
		return t.names[c]
	}
	return strconv.Itoa(c + 1)
}

// labelsOf returns the texts of values from column c.
func (t *table) labelsOf(c int, values []float64) []string {
	labels := make([]string, len(values))
	for i, v := range values {
		switch {
		case math.IsNaN(v):
			labels[i] = "(missing)"
		case t.levels[c] != nil:
			labels[i] = t.levels[c][int(v)]
		default:
			labels[i] = formatNumber(v)
		}
	}
	return labels
}

func (t *table) markGap(c, line int) {
	if _, ok := t.firstGap[c]; !ok {
		t.firstGap[c] = line
	}
}

// keepRows removes in place each row i with drop[i] set.
func (t *table) keepRows(drop []bool) {
	rows, stored := 0, 0
	for i := range t.rows {
		if drop[i] {
			continue
		}
		index, values := t.row(i)
		if t.sparse() {
			copy(t.index[stored:], index)
			t.start[rows] = stored
		}
		if t.labels != nil {
			t.labels[rows] = t.labels[i]
		}
		stored += copy(t.values[stored:], values)
		rows++
	}
	t.rows, t.values = rows, t.values[:stored]
	if t.labels != nil {
		t.labels = t.labels[:rows]
	}
	if t.sparse() {
		t.start, t.index = append(t.start[:rows], stored), t.index[:stored]
	}
}

// sparseRow sorts the entries of a row by column.
type sparseRow struct {
	index  []int32
	values []float64
}

func (r sparseRow) Len() int           { return len(r.index) }
func (r sparseRow) Less(a, b int) bool { return r.index[a] < r.index[b] }
func (r sparseRow) Swap(a, b int) {
	r.index[a], r.index[b] = r.index[b], r.index[a]
	r.values[a], r.values[b] = r.values[b], r.values[a]
}

func sortRow(index []int32, values []float64) {
	if !slices.IsSorted(index) {
		sort.Sort(sparseRow{index, values})
	}
}

// An entry is one value of a matrix in coordinate form.
type entry struct {
	row, col int32
	value    float64
}

// setEntries makes t sparse with the entries that each yields; it is called
// twice. Entries at one position are added; their surplus is returned.
func (t *table) setEntries(each func(yield func(entry))) (repeats int) {
	next := make([]int, t.rows+2) // next[i+1] is where row i's next entry goes
	each(func(e entry) { next[e.row+2]++ })
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	total := next[t.rows+1]
	t.index, t.values = make([]int32, total), make([]float64, total)
	each(func(e entry) {
		k := next[e.row+1]
		t.index[k], t.values[k] = e.col, e.value
		next[e.row+1]++
	})
	t.start = next[:t.rows+1]

	stored := 0
	for i := range t.rows {
		index, values := t.row(i)
		sortRow(index, values)
		t.start[i] = stored
		for k, c := range index {
			if stored > t.start[i] && t.index[stored-1] == c {
				t.values[stored-1] += values[k]
				continue
			}
			t.index[stored], t.values[stored] = c, values[k]
			stored++
		}
	}
	t.start[t.rows], t.index, t.values = stored, t.index[:stored], t.values[:stored]
	return total - stored
}

// A levelSet numbers the distinct texts of a column as they appear.
type levelSet struct {
	numbers map[string]int
	texts   []string
	lines   []int // where each first appears
}

func (s *levelSet) add(text []byte, line int) int {
	n, ok := s.numbers[string(text)]
	if !ok {
		if s.numbers == nil {
			s.numbers = map[string]int{}
		}
		n = len(s.texts)
		s.texts, s.lines = append(s.texts, string(text)), append(s.lines, line)
		s.numbers[s.texts[n]] = n
	}
	return n
}

// sorted returns the texts in order, and the place in it of each number.
func (s *levelSet) sorted() (texts []string, place []int) {
	texts = slices.SortedFunc(slices.Values(s.texts), func(a, b string) int {
		return cmp.Or(cmp.Compare(fold(a), fold(b)), cmp.Compare(a, b))
	})
	place = make([]int, len(texts))
	for i, text := range texts {
		place[s.numbers[text]] = i
	}
	return texts, place
}

// setTextLabels sorts the levels of t.labels, which hold numbers from s.
func (t *table) setTextLabels(s *levelSet) {
	texts, place := s.sorted()
	t.levels[labelColumn] = texts
	for i, v := range t.labels {
		if !math.IsNaN(v) {
			t.labels[i] = float64(place[int(v)])
		}
	}
}
