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

// asNames returns the cells of record i as one name a column, or nil if
// their number is wrong. R leaves out the name of the column of row names.
func (l *layout) asNames(i int) []string {
	cells := l.records[i].cells
	if l.lacksCorner(i) && (l.hasHeader && l.countsRows(i+1) || (len(cells) > 1 || l.records[i].quoted > 0) && l.namesRows(i+1, true)) {
		return append([]string{""}, cells...)
	}
	if len(cells) < l.needed || used(cells) > l.width || 2*filled(cells) < l.needed+min(l.needed-2, 1) {
		return nil
	}
	return append(slices.Clone(cells), make([]string, l.width)...)[:l.width]
}

// lacksCorner reports whether record i has one cell fewer than the rows.
func (l *layout) lacksCorner(i int) bool {
	return len(l.records[i].cells) == l.width-1 && l.needed == l.width
}

// countsRows reports whether the first column counts the records from first on.
func (l *layout) countsRows(first int) bool {
	var column []string
	for _, r := range l.records[first:] {
		column = append(column, r.cells[0])
	}
	return counts(column, 0) || counts(column, 1)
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

// namesRows reports whether the first column names the records from first on:
// it holds distinct texts or whole numbers. Where the header has no place for
// it, strict asks for quotes, lest a stray separator shift every column.
func (l *layout) namesRows(first int, strict bool) bool {
	seen := map[string]bool{}
	for _, r := range l.records[first:] {
		_, whole := parseIndex([]byte(r.cells[0]))
		if seen[r.cells[0]] || !whole && !isText(r.cells[0]) || strict && r.quoted == 0 && (l.separator == ',' || whole && l.separator != '\t') {
			return false
		}
		seen[r.cells[0]] = true
	}
	return len(seen) > 0
}

// findHeader returns the record that holds the names, or -1.
func (j *job) findHeader(l *layout) (int, error) {
	if j.Header == NoHeader {
		return -1, nil
	}
	if j.Header == HasHeader || !slices.Contains(l.numeric, true) {
		return j.headerByPlace(l)
	}
	best, bestFilled := -1, 0
	for i, r := range l.records {
		names := l.asNames(i)
		columns, numbers, texts := l.weigh(names)
		if numbers > 0 && best < 0 && l.marksNames(i, names) {
			return i, nil
		}
		if 2*numbers > columns || numbers > 0 && best >= 0 {
			break
		}
		if names != nil && l.width > 1 && slices.ContainsFunc(r.cells, isMarred) && !slices.ContainsFunc(r.cells, isWord) {
			return best, nil
		}
		if numbers > 0 || texts == 0 || texts == 1 && l.recurring(i) > 0 || l.needed > 1 && filled(r.cells) == 1 && r.cells[0] != "" && len(r.cells) > 1 {
			continue
		}
		// Group names above the header are fewer than its own, and units below it no more.
		n := len(slices.Compact(slices.Sorted(slices.Values(append(names, "")))))
		if n > bestFilled || l.records[best].setApart || l.width == 1 {
			best, bestFilled = i, n
		}
	}
	return best, nil
}

// marksNames reports whether record i, though it has numbers, is marked as a
// header: by quotes that the numbers below lack, or as pandas numbers columns.
func (l *layout) marksNames(i int, names []string) bool {
	allQuoted := func(r record) bool { return r.quoted == len(r.cells) }
	if allQuoted(l.records[i]) && i+1 < len(l.records) && !slices.ContainsFunc(l.records[i+1:], allQuoted) {
		return !slices.ContainsFunc(names, func(name string) bool { return isNumber(name) && strings.Contains(name, ",") })
	}
	if len(names) > 2 && counts(names, 0) {
		return l.fractionsBelow(i)
	}
	return names[0] == "" && counts(names[1:], 0) && l.namesRows(i+1, false)
}

// headerByPlace looks at the first full row, where numbers cannot tell.
func (j *job) headerByPlace(l *layout) (int, error) {
	for i, r := range l.records {
		if l.asNames(i) == nil || l.isTitle(i) && l.width > 1 && len(r.cells) != l.width-1 {
			continue
		}
		switch recurring := l.recurring(i); {
		case j.Header == HasHeader || recurring == 0:
			return i, nil
		case 2*recurring > filled(r.cells):
			return -1, nil
		}
		return 0, atLine(r.line, "this row may hold names or data: %s", setHeader)
	}
	if j.Header == HasHeader {
		r := l.records[0]
		return 0, atLine(r.line, "the header has %s, but the rows have %d: check Options.Separator", count(len(r.cells), "name"), l.width)
	}
	return -1, nil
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

// useHeader takes the names from a record, and returns the first record of data.
func (j *job) useHeader(l *layout, header int) (int, error) {
	for _, r := range l.records[:header] {
		if !slices.ContainsFunc(r.cells, isText) {
			return 0, atLine(r.line, "there are numbers above the header on line %d: to skip them, set Options.FirstLine", l.records[header].line)
		}
		j.skip(l, r)
	}
	l.names = l.asNames(header)
	if r := l.records[header]; l.width == 1 && j.Header == DetectHeader && !slices.ContainsFunc(strings.FieldsFunc(r.cells[0], isSeparator), isText) {
		return 0, atLine(r.line, "%s holds several numbers, but the other lines one: to skip it, set Options.FirstLine", l.quote(r))
	}
	l.needed = max(l.needed, used(l.names))
	j.note("line %d is the header", l.records[header].line)
	first := header + 1
	if first < len(l.records) && l.isUnits(first) {
		j.note("skipped line %d, taken for units: %s", l.records[first].line, l.quote(l.records[first]))
		first++
	}
	return first, nil
}

func isSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

// isUnits reports whether record i has words, and no numbers, in numeric columns.
func (l *layout) isUnits(i int) bool {
	cells := l.records[i].cells
	columns, numbers, texts := l.weigh(cells)
	return columns > 1 && numbers == 0 && texts > 0 && l.fits(cells) && l.recurring(i) == 0 &&
		!slices.ContainsFunc(cells, func(s string) bool {
			return isMarred(s) || strings.HasPrefix(s, "<") || s != "" && isDigit(s[0]) && !strings.HasPrefix(s, "1/")
		})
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

// mayBeNames reports whether the first row, though it has numbers, differs
// from the others as a header would.
func (l *layout) mayBeNames(first int) bool {
	cells, below := l.records[first].cells, l.records[first+1:]
	if _, _, texts := l.weigh(cells); texts > 0 {
		return true
	}
	const enough = 8 // rows, to call the first one unlike the rest
	for c, cell := range cells[:min(len(cells), l.width)] {
		if !l.numeric[c] && isText(cell) && len(below) >= enough && l.recurring(first) == 0 && allRepeat(below, c) {
			return true
		}
	}
	start, ok := l.run(cells)
	if !ok || len(below) == 0 || slices.ContainsFunc(below, func(r record) bool { _, ok := l.run(r.cells); return ok }) {
		return false
	}
	return start >= 1800 && start <= 2100 || start <= 1 && len(below) >= enough && l.needed > 2 || start == 0 && len(below) > 1 && l.fractionsBelow(first)
}

// run reports whether the numeric cells are consecutive whole numbers, like
// years or column numbers, and returns the first.
func (l *layout) run(cells []string) (start int, ok bool) {
	var numbers []string
	for c, cell := range cells[:min(len(cells), l.width)] {
		if l.numeric[c] {
			numbers = append(numbers, cell)
		}
	}
	if len(numbers) < 2 {
		return 0, false
	}
	start, ok = parseIndex([]byte(numbers[0]))
	return start, ok && counts(numbers, start)
}

// allRepeat reports whether column c has a few values, each several times.
func allRepeat(records []record, c int) bool {
	times := map[string]int{}
	for _, r := range records {
		if c < len(r.cells) {
			times[r.cells[c]]++
		}
	}
	for _, n := range times {
		if n < 3 {
			return false
		}
	}
	return true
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
