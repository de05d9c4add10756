package dataset

import (
	"slices"
	"strings"
)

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
