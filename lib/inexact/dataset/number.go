package dataset

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

func isDigit(c byte) bool { return c-'0' <= 9 }

// parsePlain reads a number as programs print it: a sign, digits, a point
// and an exponent, which Fortran may mark with D or Q. Overflow gives ±Inf.
func parsePlain(b []byte) (float64, bool) {
	i, sign := 0, 1.0
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		i = 1
		if b[0] == '-' {
			sign = -1
		}
	}
	var mantissa int64
	digits, point := 0, -1
	for ; i < len(b); i++ {
		if c := b[i]; isDigit(c) {
			mantissa = 10*mantissa + int64(c-'0')
			digits++
		} else if c == '.' && point < 0 {
			point = digits
		} else {
			break
		}
	}
	if digits == 0 {
		return 0, false
	}
	if point < 0 {
		point = digits
	}
	if i == len(b) && digits < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		return sign * float64(mantissa) / powersOfTen[digits-point], true
	}
	return parseLong(b, i, digits-point)
}

// parseLong finishes parsePlain for a mantissa b[:end] with the given decimals.
func parseLong(b []byte, end, decimals int) (float64, bool) {
	if end < len(b) {
		exponent := b[end+1:]
		switch b[end] {
		case 'e', 'E':
		case 'd', 'D', 'q', 'Q':
			b = bytes.Join([][]byte{b[:end], exponent}, []byte{'e'})
		case '+', '-':
			// Fortran drops the letter from an exponent of three digits.
			if decimals < 3 || end-decimals > len("-0.") || len(exponent) != 3 || exponent[0] == '0' {
				return 0, false
			}
			b = bytes.Join([][]byte{b[:end], b[end:]}, []byte{'e'})
		default:
			return 0, false
		}
		if bytes.IndexByte(exponent, '_') >= 0 {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(string(b), 64)
	return v, err == nil || math.IsInf(v, 0)
}

// parseIndex reads a whole number without a sign. One too large for any
// limit is returned as a number that is also too large.
func parseIndex(b []byte) (int, bool) {
	n := 0
	for _, c := range b {
		if !isDigit(c) {
			return 0, false
		}
		if n > (math.MaxInt-9)/10 {
			n = math.MaxInt
		} else {
			n = 10*n + int(c-'0')
		}
	}
	return n, len(b) > 0
}

// A reading is the value of a text under each decimal mark that fits it.
type reading struct {
	point, comma     float64
	asPoint, asComma bool
	unit             rune // a currency sign, '%' or 0
}

func (r reading) isNumber() bool { return r.asPoint || r.asComma }

// ambiguous reports whether the value depends on the decimal mark, as in 1,234.
func (r reading) ambiguous() bool { return r.asPoint && r.asComma && r.point != r.comma }

func (r reading) under(decimal rune) (float64, bool) {
	if decimal == ',' {
		return r.comma, r.asComma
	}
	return r.point, r.asPoint
}

func whole(v float64) reading { return reading{point: v, comma: v, asPoint: true, asComma: true} }

// readNumber reads a number as people and spreadsheets write it.
func readNumber(b []byte) reading {
	if r := readSimple(b); r.isNumber() {
		return r
	}
	switch {
	case bytes.EqualFold(b, []byte("true")):
		return whole(1)
	case bytes.EqualFold(b, []byte("false")):
		return whole(0)
	case len(b) > 400 || !bytes.ContainsFunc(b, unicode.IsDigit):
		return reading{}
	}
	s, unit := undress(strings.Map(toASCII, string(b)))
	r := reading{unit: unit}
	r.point, r.asPoint = parseGrouped(s, '.', ". ,'")
	r.comma, r.asComma = parseGrouped(s, ',', ", .'")
	if unit == '%' {
		r.point, r.comma = hundredth(r.point), hundredth(r.comma)
	}
	return r
}

// hundredth moves the decimal point, so that 7.1% is 0.071 to the last bit.
func hundredth(v float64) float64 {
	if shifted, ok := parsePlain([]byte(strconv.FormatFloat(v, 'f', -1, 64) + "e-2")); ok {
		return shifted
	}
	return v
}

// readSimple reads, without allocating, a plain number with one point or one comma.
func readSimple(b []byte) reading {
	var swapped [24]byte
	mark := bytes.IndexByte(b, ',')
	comma := mark >= 0
	if !comma {
		mark = bytes.IndexByte(b, '.')
	} else if len(b) <= len(swapped) {
		b = swapped[:copy(swapped[:], b)]
		b[mark] = '.'
	}
	v, ok := parsePlain(b)
	if !ok {
		return reading{}
	}
	if mark < 0 {
		return whole(v)
	}
	lead := bytes.TrimLeft(b[:mark], "+-")
	_, digits := parseIndex(b[mark+1:])
	groups := digits && len(b)-mark == 4 && len(lead) > 0 && len(lead) <= 3 && lead[0] != '0'
	if comma {
		return reading{comma: v, asComma: true, point: math.Round(1000 * v), asPoint: groups}
	}
	return reading{point: v, asPoint: true, comma: math.Round(1000 * v), asComma: groups}
}

// toASCII maps typeset and full-width characters to those they stand for.
func toASCII(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	case r == '−' || r == '–':
		return '-'
	case r == '’':
		return '\''
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

// undress removes a currency or percent sign, and turns the accountant's
// (12) and 12- into -12.
func undress(s string) (number string, unit rune) {
	sign := ""
	for _, minus := range [][2]string{{"(", ")"}, {"-", ""}, {"", "-"}} {
		if len(s) > 1 && strings.HasPrefix(s, minus[0]) && strings.HasSuffix(s, minus[1]) {
			sign, s = "-", s[len(minus[0]):len(s)-len(minus[1])]
			break
		}
	}
	if r, n := utf8.DecodeRuneInString(s); unicode.Is(unicode.Sc, r) {
		unit, s = r, s[n:]
	} else if r, n := utf8.DecodeLastRuneInString(s); unicode.Is(unicode.Sc, r) || r == '%' {
		unit, s = r, s[:len(s)-n]
	}
	return sign + strings.TrimSpace(s), unit
}

// parseGrouped reads s with the given decimal mark. Its whole part may be
// grouped by one of the other marks.
func parseGrouped(s string, decimal byte, marks string) (float64, bool) {
	if i := strings.IndexAny(s, marks); i >= 0 && s[i] != decimal {
		end := strings.IndexByte(s, decimal)
		if end < 0 {
			end = len(s)
		}
		groups := strings.Split(s[:end], s[i:i+1])
		if !validGroups(groups, s[i] == ',') {
			return 0, false
		}
		s = strings.Join(groups, "") + s[end:]
	}
	if decimal == ',' {
		if strings.Contains(s, ".") {
			return 0, false
		}
		s = strings.Replace(s, ",", ".", 1)
	}
	return parsePlain([]byte(s))
}

// validGroups accepts groups of three digits, and the Indian 12,34,567.
func validGroups(groups []string, indian bool) bool {
	lead := strings.TrimLeft(groups[0], "+-")
	if len(lead) == 0 || len(lead) > 3 || lead[0] == '0' {
		return false
	}
	size := 3
	if indian && len(groups) > 2 && len(groups[1]) == 2 && len(lead) < 3 {
		size = 2
	}
	for i, g := range groups[1:] {
		if i == len(groups)-2 {
			size = 3
		}
		if _, ok := parseIndex([]byte(g)); !ok || len(g) != size {
			return false
		}
	}
	return true
}

// A gap is a way of writing that a value is missing.
type gap int

const (
	notGap    gap = iota
	numberGap     // missing among numbers, but a fair label: "none", "-"
	anyGap        // missing in any column
)

var gaps = map[string]gap{
	"": anyGap, "na": anyGap, "n/a": anyGap, "n.a.": anyGap, "<na>": anyGap, "nan": anyGap, "-nan": anyGap,
	"null": anyGap, "?": anyGap, `\n`: anyGap, "#n/a": anyGap, "#na": anyGap, "#nv": anyGap,
	"none": numberGap, "nil": numberGap, "missing": numberGap, "-": numberGap, "--": numberGap, "---": numberGap,
	"–": numberGap, "—": numberGap, ".": numberGap, "..": numberGap,
}

// cellError matches a spreadsheet's #DIV/0! or #NAME?, in any language.
var cellError = regexp.MustCompile(`^#[¡¿]?\p{Lu}[\p{Lu}/0_.]+[!?]$`)

func gapOf(b []byte) gap {
	if len(b) > 0 && b[0] == '#' && cellError.Match(b) {
		return anyGap
	}
	var lower [8]byte
	if len(b) > len(lower) {
		return notGap
	}
	for i, c := range b {
		if c >= 'A' && c <= 'Z' {
			c += 'a' - 'A'
		}
		lower[i] = c
	}
	return gaps[string(lower[:len(b)])]
}

var infinity = regexp.MustCompile(`^[-+−]?((?i)inf|infinity|∞)$`)

// machineNumbers reads the values of the sparse formats. Programs write
// those, at worst with the decimal comma of their locale.
type machineNumbers struct {
	decimal rune  // from the options
	commas  tally // values that need a decimal comma
	unsure  tally // values like 1,234
}

// parse returns NaN for a missing value.
func (m *machineNumbers) parse(b []byte, line int) (float64, error) {
	v, ok := parsePlain(b)
	if ok && m.decimal != ',' && !math.IsInf(v, 0) {
		return v, nil
	}
	if len(b) > 0 && gapOf(b) == anyGap {
		return math.NaN(), nil
	}
	r, decimal := readNumber(b), m.decimal
	if decimal == 0 && r.asComma && bytes.IndexByte(b, ',') >= 0 {
		decimal = ','
		if r.ambiguous() {
			m.unsure.add(line)
		} else {
			m.commas.add(line)
		}
	}
	v, ok = r.under(decimal)
	if ok && math.IsInf(v, 0) || infinity.Match(b) {
		return 0, atLine(line, "the value %s is not finite", quote(b))
	}
	if !ok || r.unit != 0 {
		return 0, atLine(line, "the value %s is not a number", quote(b))
	}
	return v, nil
}

// settle fails if a comma was taken for a decimal mark without evidence.
func (m *machineNumbers) settle(j *job) error {
	if m.unsure.n > 0 && m.commas.n == 0 {
		return atLine(m.unsure.line, "a comma may mark decimals or thousands: %s", setDecimal)
	}
	j.noteTally(m.commas, "read %s with a decimal comma", "number")
	return nil
}

const setDecimal = "set Options.Decimal to the decimal mark, '.' or ','"

// formatNumber writes v so that it reads back exactly.
func formatNumber(v float64) string {
	if a := math.Abs(v); a >= 1e-4 && a < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+")
}
