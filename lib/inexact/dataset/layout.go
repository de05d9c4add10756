package dataset

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A layout says where the data of a table begins and what its columns are called.
type layout struct {
	*sample
	numeric   []bool   // the columns that mostly hold numbers
	needed    int      // cells that a row must have; the rest are empty ones at its end
	names     []string // nil without a header
	first     int      // the first record of data
	firstLine int      // and its line
	hasHeader bool     // as the options state
}

var errNoData = errors.New("there are no rows of data")

const setHeader = "set Options.Header to HasHeader or NoHeader"

func (j *job) findLayout(s *sample) (*layout, error) {
	if len(s.records) == 0 {
		return nil, errNoData
	}
	l := &layout{sample: s, hasHeader: j.Header == HasHeader}
	l.findNumeric()
	header, err := j.findHeader(l)
	if err != nil {
		return nil, err
	}
	var first int
	if header >= 0 {
		first, err = j.useHeader(l, header)
	} else {
		first, err = j.useNoHeader(l)
	}
	if err != nil {
		return nil, err
	}
	if first >= len(l.records) {
		return nil, errNoData
	}
	l.first, l.firstLine = first, l.records[first].line
	return l, nil
}

func (l *layout) findNumeric() {
	numbers, texts := make([]int, l.width), make([]int, l.width)
	for _, r := range l.tail() {
		if len(r.cells) != l.width {
			continue
		}
		l.needed = max(l.needed, used(r.cells))
		for c, cell := range r.cells {
			if isNumber(cell) {
				numbers[c]++
			} else if isText(cell) {
				texts[c]++
			}
		}
	}
	l.numeric = make([]bool, l.width)
	for c := range l.numeric {
		l.numeric[c] = numbers[c] > 0 && numbers[c] >= texts[c]
	}
}

// used returns the number of cells up to the last that is not empty.
func used[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

func (l *layout) fits(cells []string) bool { return len(cells) >= l.needed && used(cells) <= l.width }

// weigh counts the numeric columns, and what cells has in them.
func (l *layout) weigh(cells []string) (columns, numbers, texts int) {
	for c, numeric := range l.numeric {
		if !numeric {
			continue
		}
		columns++
		if c < len(cells) && isNumber(cells[c]) {
			numbers++
		} else if c < len(cells) && isText(cells[c]) {
			texts++
		}
	}
	return columns, numbers, texts
}

func filled(cells []string) int {
	return len(slices.DeleteFunc(slices.Clone(cells), func(s string) bool { return s == "" }))
}

// recurring counts the cells of record i that appear again lower in a text column.
func (l *layout) recurring(i int) int {
	n, cells := 0, l.records[i].cells
	for c, cell := range cells[:min(len(cells), l.width)] {
		if !l.numeric[c] && cell != "" && slices.ContainsFunc(l.records[i+1:], func(r record) bool {
			return c < len(r.cells) && r.cells[c] == cell && (!slices.Contains(l.numeric, true) || !slices.Equal(r.cells, cells))
		}) {
			n++
		}
	}
	return n
}

// fractionsBelow reports whether no number below record i is written as a whole one.
func (l *layout) fractionsBelow(i int) bool {
	isWhole := func(cell string) bool { _, ok := parseIndex([]byte(strings.TrimPrefix(cell, "-"))); return ok }
	below := l.records[i+1:]
	return len(below) > 0 && !slices.ContainsFunc(below, func(r record) bool { return slices.ContainsFunc(r.cells, isWhole) })
}

// statesSize reports whether the first record of data may be the sides of a
// table with so many rows, as Fortran and C programs write them.
func (l *layout) statesSize(rows int) bool {
	cells, sides := l.records[l.first].cells, []string{strconv.Itoa(rows), strconv.Itoa(l.width)}
	return l.width <= 2 && slices.Equal(cells, sides[:l.width]) && l.fractionsBelow(l.first)
}

// counts reports whether cells are the whole numbers from, from+1, ...
func counts(cells []string, from int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(from+i) {
			return false
		}
	}
	return len(cells) > 0
}

// isMarred reports whether a cell stands for numbers that cannot be read: ones
// that overflow their field, run together, or repeat as in Fortran's 3*0.5.
var isMarred = regexp.MustCompile(`^(\*\*\*+|###+|\d+\*[-+]?[\d.]+\S*|([-+]?\d*\.\d+([eEdD][-+]\d+)?)(-\d*\.\d+([eEdD][-+]\d+)?)+)$`).MatchString

func isWord(cell string) bool { return isText(cell) && !isMarred(cell) }

func (l *layout) quote(r record) string {
	return quote(strings.Join(r.cells[:used(r.cells)], string(l.separator)))
}

func (j *job) skip(l *layout, r record) {
	j.note("skipped line %d, taken for a title: %s", r.line, l.quote(r))
}

// isTitle reports whether record i is free text that cannot be a row.
func (l *layout) isTitle(i int) bool {
	cells := l.records[i].cells
	switch {
	case !isText(cells[0]) || l.recurring(i) > 0 || isMarred(cells[0]) && strings.ContainsAny(cells[0], "0123456789"):
		return false
	case l.separator == ' ':
		return !l.fits(cells) && (l.numeric[0] || !slices.ContainsFunc(cells, isNumber))
	}
	return filled(cells) == 1 && l.needed > 1
}

// useNoHeader skips any title, and returns the first record of data.
func (j *job) useNoHeader(l *layout) (int, error) {
	first := 0
	for ; first < len(l.records) && l.isTitle(first); first++ {
		j.skip(l, l.records[first])
	}
	if first == len(l.records) {
		return first, nil
	}
	r := l.records[first]
	if err := j.checkOneColumn(l, first); err != nil {
		return 0, err
	}
	if !l.fits(r.cells) {
		return 0, j.ragged(l, r.line, len(r.cells))
	}
	if j.Header == NoHeader {
		return first, nil
	}
	if l.mayBeNames(first) {
		return 0, atLine(r.line, "%s may be names or data: %s", l.quote(r), setHeader)
	}
	if first > 0 && l.lacksCorner(first-1) && !l.records[first-1].setApart && l.countsRows(first) {
		above := l.records[first-1]
		return 0, atLine(above.line, "%s may be a title, or the names beside a column of row numbers: %s", l.quote(above), setHeader)
	}
	if counts(r.cells, 0) && len(l.records) > first+1 {
		j.note("took %s on line %d for data; if pandas wrote it as names, set Options.Header", l.quote(r), r.line)
	}
	if l.needed > 1 && len(r.above) > 0 && r.above[0] == "" {
		r.above[0] = "#" // the mark was the first name
	}
	if l.needed > 0 && used(r.above) == l.needed && !slices.ContainsFunc(r.above[:l.needed], func(s string) bool { return !isText(s) }) {
		l.names = append(r.above, make([]string, l.width)...)[:l.width]
		j.note("the comment above line %d names the columns", r.line)
	} else {
		j.note("there is no header: columns go by their numbers")
	}
	return first, nil
}

// checkOneColumn refuses rows like 1,05 that may as well be single numbers:
// when one name stands above them, or when a part has a needless zero.
func (j *job) checkOneColumn(l *layout, first int) error {
	if j.Separator != 0 || j.Decimal != 0 || l.separator != ',' && l.separator != ' ' || !l.oneNumber() {
		return nil
	}
	for _, r := range l.records[first:] {
		last := r.cells[len(r.cells)-1]
		if len(r.cells) > 1 && (first > 0 || r.cells[0] == "-0" || len(last) > 1 && last[0] == '0' && isDigit(last[1])) {
			return atLine(r.line, "%s may be one number or several: for one, %s; for several, set Options.Separator", l.quote(r), setDecimal)
		}
	}
	if l.separator == ',' {
		j.note("took %s for several numbers; for one, set Options.Decimal", l.quote(l.records[first]))
	}
	return nil
}

// ragged explains a row with the wrong number of cells.
func (j *job) ragged(l *layout, line, cells int) error {
	advice := "check Options.Separator, or leave the line out with Options.FirstLine or LastLine"
	if l.separator == ',' && l.oneNumber() && j.Decimal == 0 && !slices.ContainsFunc(l.records[0].cells[1:], isText) {
		advice = "if each line is one number, " + setDecimal
	} else if l.separator == ',' {
		advice = "a number or text that has a comma needs quotes; otherwise " + advice
	}
	return atLine(line, "there %s, but most rows have %d: %s", thereAre(cells, "field"), l.width, advice)
}

func thereAre(n int, noun string) string {
	if n == 1 {
		return "is " + count(n, noun)
	}
	return "are " + count(n, noun)
}
