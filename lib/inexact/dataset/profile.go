package dataset

import (
	"bytes"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// mostLevels bounds the categories of a column that is encoded unasked.
const mostLevels = 64

// A witness counts cells of one kind and keeps the first.
type witness struct {
	tally
	text string
}

func (w *witness) see(cell []byte, line int) {
	if w.n == 0 {
		w.text = string(cell)
	}
	w.add(line)
}

// A profile is what the first pass learns about a column of a table.
type profile struct {
	name string
	role role

	numbers, texts witness
	point, comma   witness // numbers that need this decimal mark
	unsure         witness // numbers like 1,234
	infinite       witness
	owed           witness // negative numbers like (5) and 5-
	unit           rune
	otherUnit      witness
	marks          int // cells that say that a value is missing
	levels         levelSet

	// Set once the pass is over.
	isText  bool
	decimal rune
	place   []int
}

func (p *profile) see(cell []byte, line int) {
	if len(cell) == 0 || p.role == dropped {
		return
	}
	r := readNumber(cell)
	if r.isNumber() {
		p.seeNumber(r, cell, line)
		if p.role == oneHot {
			p.levels.add(cell, line)
		}
		return
	}
	gap := gapOf(cell)
	switch {
	case gap != notGap:
		p.marks++
	case len(cell) < 12 && p.infinite.n == 0 && infinity.Match(cell):
		p.infinite.see(cell, line)
	default:
		p.texts.see(cell, line)
	}
	if gap != anyGap && (p.role != feature || len(p.levels.texts) <= mostLevels) {
		p.levels.add(cell, line)
	}
}

func (p *profile) seeNumber(r reading, cell []byte, line int) {
	if p.numbers.n == 0 {
		p.unit = r.unit
	} else if r.unit != p.unit {
		p.otherUnit.see(cell, line)
	}
	p.numbers.see(cell, line)
	if last := cell[len(cell)-1]; last == ')' || last == '-' {
		p.owed.see(cell, line)
	}
	switch {
	case r.asPoint && math.IsInf(r.point, 0) || r.asComma && math.IsInf(r.comma, 0):
		p.infinite.see(cell, line)
	case r.ambiguous():
		p.unsure.see(cell, line)
		if bytes.IndexByte(cell, ',') >= 0 && !strings.Contains(p.unsure.text, ",") {
			p.unsure.text, p.unsure.line = string(cell), line
		}
	case !r.asComma:
		p.point.see(cell, line)
	case !r.asPoint:
		p.comma.see(cell, line)
	}
}

func (p *profile) empty() bool { return p.numbers.n+p.texts.n+p.infinite.n+p.marks == 0 }

func (p *profile) fail(w witness, format string, args ...any) error {
	return atLine(w.line, "column %s: %s "+format, append([]any{quote(p.name), quote(w.text)}, args...)...)
}

// settleKind decides between numbers and text.
func (p *profile) settleKind() error {
	const encodeOrDrop = "list the column in Options.OneHot or Options.Drop"
	p.isText = p.texts.n > 0 && (p.numbers.n == 0 || p.role == oneHot)
	switch {
	case !p.isText && p.infinite.n > 0:
		return p.fail(p.infinite, `is not finite: to count it as missing, map it to "" in Options.Replace`)
	case !p.isText && p.texts.n > 2*p.numbers.n:
		return p.fail(p.numbers, "is a number, but the column has %s and %s: correct it with Options.Replace, or %s",
			count(p.texts.n, "text"), count(p.numbers.n, "number"), encodeOrDrop)
	case !p.isText && p.texts.n > 0:
		return p.fail(p.texts, "is not a number, but the column has %s and %s: correct it with Options.Replace, or %s",
			count(p.numbers.n, "number"), count(p.texts.n, "text"), encodeOrDrop)
	case !p.isText && p.otherUnit.n > 0:
		return p.fail(p.otherUnit, "differs in its unit from %s on line %d: correct one with Options.Replace", quote(p.numbers.text), p.numbers.line)
	case !p.isText || p.role != feature:
		return nil
	}
	for i, text := range p.levels.texts {
		if looksNumeric(text) {
			return p.fail(witness{tally{1, p.levels.lines[i]}, text}, "is not a plain number (a date, a code, or one with a unit?): %s", encodeOrDrop)
		}
	}
	if n := len(p.levels.texts); n > mostLevels || n > 5 && 2*n > p.texts.n {
		return p.fail(p.texts, "is text, and the column has too many different values to pass for categories: %s", encodeOrDrop)
	}
	return nil
}

// looksNumeric reports whether a text is about a number, like "12 kg" or "<5".
func looksNumeric(text string) bool {
	r, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }))
	_, last, spaced := strings.Cut(text, " ")
	return unicode.IsDigit(r) || spaced && isNumber(last) && strings.ContainsAny(last, ".,")
}

// settleDecimals chooses each numeric column's decimal mark from its own
// numbers, or failing that from those of the other columns.
func (j *job) settleDecimals(profiles []profile, separator byte) error {
	var points, commas bool
	for i := range profiles {
		if p := &profiles[i]; !p.isText {
			points, commas = points || p.point.n > 0, commas || p.comma.n > 0
		}
	}
	for i := range profiles {
		p := &profiles[i]
		if p.isText {
			continue
		}
		if err := j.settleDecimal(p, points, commas, separator); err != nil {
			return err
		}
		if p.decimal == ',' && p.comma.n+p.unsure.n > 0 {
			j.note("the decimal mark is a comma")
		}
		if p.owed.n > 0 {
			j.note("in column %s, numbers like %s are negative", quote(p.name), quote(p.owed.text))
		}
		if p.unit == '%' {
			j.note("column %s is in percent: 50%% became 0.5", quote(p.name))
		} else if p.unit != 0 {
			j.note("column %s is in %c", quote(p.name), p.unit)
		}
	}
	return nil
}

func (j *job) settleDecimal(p *profile, points, commas bool, separator byte) error {
	p.decimal = '.'
	switch {
	case j.Decimal == '.' && p.comma.n > 0:
		return p.fail(p.comma, "is not a number if Options.Decimal is '.'")
	case j.Decimal == ',' && p.point.n > 0:
		return p.fail(p.point, "is not a number if Options.Decimal is ','")
	case j.Decimal != 0:
		p.decimal = j.Decimal
		return nil
	case p.point.n > 0 && p.comma.n > 0:
		return p.fail(p.comma, "needs a decimal comma, but %s on line %d a decimal point: correct one with Options.Replace",
			quote(p.point.text), p.point.line)
	case p.comma.n > 0, p.point.n == 0 && commas && !points:
		p.decimal = ','
	case p.point.n > 0, p.unsure.n == 0, points && !commas:
	case commas || separator == ';' || strings.Contains(p.unsure.text, ","):
		return p.fail(p.unsure, "may have decimals or thousands: %s", setDecimal)
	default:
		j.note("the point in numbers like 1.234 marks decimals (Options.Decimal)")
	}
	if p.unsure.n > 0 && !strings.ContainsRune(p.unsure.text, p.decimal) {
		j.note("in column %s, the mark in %s groups thousands", quote(p.name), quote(p.unsure.text))
	}
	return nil
}

// value returns the number for a cell in the second pass: NaN if it is
// missing, and not ok if the first pass cannot have seen it.
func (p *profile) value(cell []byte) (v float64, ok bool) {
	switch {
	case p.role == dropped:
		return 0, true
	case p.isText:
		if n, ok := p.levels.numbers[string(cell)]; ok {
			return float64(p.place[n]), true
		}
	default:
		if v, ok := readNumber(cell).under(p.decimal); ok {
			return v, true
		}
	}
	return math.NaN(), gapOf(cell) != notGap
}

// checkSpelling refuses categories that differ only as typing slips do.
func (p *profile) checkSpelling() error {
	first := map[string]int{}
	for i, text := range p.levels.texts {
		if k, ok := first[fold(text)]; ok {
			return p.fail(witness{tally{1, p.levels.lines[i]}, text},
				"may be the same as %s on line %d: merge them with Options.Replace, or keep features apart with Options.OneHot",
				quote(p.levels.texts[k]), p.levels.lines[k])
		}
		first[fold(text)] = i
	}
	return nil
}

// checkOrder refuses sorted categories whose order, and so the order of the
// columns or the sign of Y, would depend on a code page that is only assumed.
func (p *profile) checkOrder(sorted []string) error {
	for i := 1; i < len(sorted); i++ {
		a, b := []rune(fold(sorted[i-1])), []rune(fold(sorted[i]))
		for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
			a, b = a[1:], b[1:]
		}
		if len(a) > 0 && len(b) > 0 && a[0] > unicode.MaxASCII && b[0] > unicode.MaxASCII {
			return p.fail(witness{tally{1, p.levels.lines[p.levels.numbers[sorted[i]]]}, sorted[i]},
				`is not UTF-8 in the file: name the code page in Options.Encoding, such as "windows-1252", "windows-1251" or "gbk"`)
		}
	}
	return nil
}
