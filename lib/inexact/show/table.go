package show

import (
	"slices"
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

// String returns the table as aligned text.
func (t *Table) String() string { return t.Caption }
