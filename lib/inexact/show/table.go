package show

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Table is rows of values under named columns.
//
// A cell may hold anything. Numbers are aligned to the right and rounded for
// display, nil is blank, and everything else is text, never markup.
type Table struct {
	Caption string
	Columns []string // none makes a table without a header
	Rows    [][]any
	Digits  int // significant digits on display; 0 means 4. CSV keeps them all.
}

// NewTable returns a table with the given columns and no rows.
func NewTable(columns ...string) *Table {
	return &Table{Columns: slices.Clone(columns)}
}

// Add appends a row and returns the table, so calls can be chained or made one by one.
func (t *Table) Add(cells ...any) *Table {
	t.Rows = append(t.Rows, slices.Clone(cells))
	return t
}

// WithCaption sets the text above the table.
func (t *Table) WithCaption(caption string) *Table {
	t.Caption = caption
	return t
}

// WithDigits sets the significant digits on display.
func (t *Table) WithDigits(n int) *Table {
	t.Digits = n
	return t
}

// A sheet is a table whose cells have become text, with every row of full length.
type sheet struct {
	header []string // nil for none
	rows   [][]string
	right  []bool // which columns are aligned to the right
	widths []int
}

// longText is the width beyond which a cell is prose, to be wrapped and aligned to the left.
const longText = 32

func (t *Table) sheet() sheet {
	n := t.width()
	s := sheet{right: make([]bool, n), widths: make([]int, n)}
	if len(t.Columns) > 0 {
		s.header = make([]string, n)
		for j, name := range t.Columns {
			s.header[j] = oneLine(name)
			s.widths[j] = textWidth(s.header[j])
		}
	}
	numbersAhead, prose := make([]int, n), make([]bool, n)
	for _, cells := range t.Rows {
		row := make([]string, n)
		for j, cell := range cells {
			text, numeric := cellText(cell, t.digits())
			row[j] = oneLine(text)
			width := textWidth(row[j])
			s.widths[j] = max(s.widths[j], width)
			prose[j] = prose[j] || width > longText
			if numeric {
				numbersAhead[j] += 2
			} else if text != "" {
				numbersAhead[j]--
			}
		}
		s.rows = append(s.rows, row)
	}
	for j := range s.right {
		s.right[j] = numbersAhead[j] > 0 && !prose[j]
	}
	return s
}

func (t *Table) width() int {
	n := len(t.Columns)
	for _, row := range t.Rows {
		n = max(n, len(row))
	}
	return n
}

func (t *Table) digits() int {
	if t.Digits <= 0 {
		return 4
	}
	return min(t.Digits, 17)
}

func cellText(cell any, digits int) (text string, numeric bool) {
	switch c := cell.(type) {
	case nil:
		return "", false
	case precise:
		return rounded(float64(c), max(digits, 10)), true
	case time.Duration:
		return roundDuration(c).String(), true
	case []float64:
		texts := make([]string, len(c))
		for i, v := range c {
			texts[i] = rounded(v, digits)
		}
		return "[" + strings.Join(texts, " ") + "]", false
	case fmt.Stringer, error:
		return fmt.Sprint(c), false
	}
	v := reflect.ValueOf(cell)
	if v.CanFloat() {
		return rounded(v.Float(), digits), true
	}
	return fmt.Sprint(cell), v.CanInt() || v.CanUint()
}

// rounded keeps the given significant digits, and the whole integer part of a number below ten million.
func rounded(v float64, digits int) string {
	size := math.Abs(v)
	switch {
	case v == 0:
		return "0"
	case math.IsNaN(v) || math.IsInf(v, 0):
		return strings.TrimPrefix(fmt.Sprint(v), "+")
	case size < 1e-3 || size >= 1e7:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
		return trimZeros(mantissa) + "e" + exponent
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(size))))
	return trimZeros(strconv.FormatFloat(v, 'f', decimals, 64))
}

func trimZeros(number string) string {
	if !strings.Contains(number, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// roundDuration keeps three significant digits.
func roundDuration(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d.Abs()/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
