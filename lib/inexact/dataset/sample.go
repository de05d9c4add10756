package dataset

import (
	"regexp"
	"slices"
	"strings"
)

// A record is a row from the start of a table, kept to find the layout.
type record struct {
	line     int
	cells    []string
	above    []string // the cells of a comment on the line before
	setApart bool     // a blank line follows
	quoted   int      // cells in quotes
}

// A sample is the start of a table, split by one separator. Titles lie in its
// first half, so the second shows what the data looks like.
type sample struct {
	separator byte
	records   []record
	width     int // the commonest number of cells in the tail
	agree     int // the records of the tail that have it
}

func (s *sample) tail() []record { return s.records[len(s.records)/2:] }

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([[:ascii:]])"?[,;\t]*$`)

func (j *job) sample(src text, separator byte) (*sample, error) {
	const mostRecords, fewestRecords, mostBytes = 200, 10, 1 << 19
	in, err := j.split(src, separator)
	if err != nil {
		return nil, err
	}
	s := &sample{separator: separator}
	var above []string
	for size := 0; len(s.records) < mostRecords && (size < mostBytes || len(s.records) < fewestRecords) && in.next(); {
		switch {
		case in.err != nil:
			s.records = append(s.records, record{line: in.line, cells: []string{string(in.buf)}})
		case in.comment:
			above = j.cellTexts(in.cells)
		case in.blank() || separatorLine.Match(in.in.text):
			if n := len(s.records); n > 0 {
				s.records[n-1].setApart = true
			}
		default:
			s.records = append(s.records, record{line: in.line, cells: j.cellTexts(in.cells), above: above, quoted: in.quoted})
			size, above = size+len(in.buf)+len(in.cells), nil
		}
	}
	s.findWidth()
	return s, in.in.err()
}

func (j *job) cellTexts(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = string(j.replace(cell))
	}
	return texts
}

// replace applies Options.Replace to a cell.
func (j *job) replace(cell []byte) []byte {
	if text, ok := j.Replace[string(cell)]; ok {
		return []byte(text)
	}
	return cell
}

func (s *sample) findWidth() {
	counts := map[int]int{}
	s.width = 1
	for _, r := range s.tail() {
		w := len(r.cells)
		if w < 2 {
			continue
		}
		if counts[w]++; counts[w] > s.agree || counts[w] == s.agree && w > s.width {
			s.width, s.agree = w, counts[w]
		}
	}
}

func isNumber(cell string) bool { return readNumber([]byte(cell)).isNumber() }

// isText reports whether a cell is neither a number nor a missing one.
func isText(cell string) bool {
	return gapOf([]byte(cell)) == notGap && !isNumber(cell) && !infinity.MatchString(cell)
}

// onlyNumbers reports whether the tail has no text.
func (s *sample) onlyNumbers() bool {
	return !slices.ContainsFunc(s.tail(), func(r record) bool { return slices.ContainsFunc(r.cells, isText) })
}

func (s *sample) hasNumber() bool {
	return slices.ContainsFunc(s.tail(), func(r record) bool { return slices.ContainsFunc(r.cells, isNumber) })
}

// commasInNumbers reports whether s has commas in numbers only.
func (s *sample) commasInNumbers() bool {
	return !slices.ContainsFunc(s.records, func(r record) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Contains(cell, ",") && !isNumber(cell) })
	})
}

// oneNumber reports whether each row of the tail, left whole, is a number.
func (s *sample) oneNumber() bool {
	return !slices.ContainsFunc(s.tail(), func(r record) bool {
		return r.quoted > 0 || isText(strings.Join(r.cells, string(s.separator)))
	})
}

// separators has the rarer characters first, since a comma may be a decimal
// mark and a blank part of a name.
const separators = "\t;|, "

// findSeparator returns a sample under the separator that divides the rows most evenly.
func (j *job) findSeparator(src text, declared byte) (*sample, error) {
	if j.Separator != 0 {
		declared = byte(j.Separator)
	}
	if declared != 0 {
		return j.sample(src, declared)
	}
	var best *sample
	for _, separator := range []byte(separators) {
		s, err := j.sample(src, separator)
		if err != nil {
			return nil, err
		}
		switch {
		case s.agree == 0 || j.Decimal != 0 && j.splitsNumbers(s):
		case best == nil || s.beats(best):
			best = s
		case separator == ' ' && best.separator == ',' && s.agree >= best.agree && !s.oneNumber() && s.commasInNumbers():
			return nil, atLine(s.tail()[0].line, "the fields may be divided by commas, or by blanks with commas inside numbers: set Options.Separator")
		}
	}
	if best == nil {
		return j.sample(src, noSeparator)
	}
	return best, nil
}

// splitsNumbers reports whether s cuts numbers that have the stated decimal mark.
func (j *job) splitsNumbers(s *sample) bool {
	return (s.separator == ',' || s.separator == ' ') && !slices.ContainsFunc(s.tail(), func(r record) bool {
		whole := []byte(strings.Join(r.cells, string(s.separator)))
		_, ok := readNumber(whole).under(j.Decimal)
		return r.quoted > 0 || !ok && gapOf(whole) == notGap
	})
}

func (s *sample) beats(rarer *sample) bool {
	if rarer.separator == '\t' && !slices.ContainsFunc(rarer.tail(), func(r record) bool { return filled(r.cells) > 1 }) {
		return true // the tabs only indent or trail
	}
	if s.separator != ' ' {
		if s.agree >= rarer.agree && s.hasNumber() && !rarer.hasNumber() {
			return true // the other is inside a text, as in "red|green"
		}
		return 2*rarer.agree <= s.agree && rarer.agree < len(rarer.tail())
	}
	// Blanks win where they leave numbers and the other does not, as in
	// "1,5 2,5", or where tabs only pad the columns.
	if s.agree < rarer.agree || !s.onlyNumbers() || s.oneNumber() {
		return false
	}
	return !rarer.onlyNumbers() || rarer.separator == '\t' && s.agree > rarer.agree
}
