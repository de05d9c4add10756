package present

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A window picks the indices that are shown of a long sequence: all up to a
// limit, and beyond it a few from either end.
type window struct{ limit, head, tail int }

var (
	tableRows     = window{limit: 100, head: 20, tail: 10}
	tableColumns  = window{limit: 30, head: 15, tail: 5}
	matrixRows    = window{limit: 30, head: 8, tail: 4}
	matrixColumns = window{limit: 14, head: 7, tail: 3}
	elements      = window{limit: 100, head: 20, tail: 5}
)

// omitted stands among the indices for those that are left out.
const omitted = -1

func (w window) indices(n int) []int {
	var indices []int
	for i := 0; i < n; i++ {
		if n > w.limit && i == w.head {
			indices, i = append(indices, omitted), n-w.tail
		}
		indices = append(indices, i)
	}
	return indices
}

func (w window) remark(n int, what string) string {
	if n <= w.limit {
		return ""
	}
	return fmt.Sprintf(" (%d of %d %s shown)", w.head+w.tail, n, what)
}

// A grid is a table of any size whose cells are fetched only if they are shown.
type grid struct {
	caption               string
	rows, columns         int
	rowLimit, columnLimit window
	numbered              bool               // each row starts with its index
	name                  func(j int) string // nil for no header
	cell                  func(i, j int) any
}

func (g grid) table() *show.Table {
	caption := clip(g.caption, mostText) + g.rowLimit.remark(g.rows, "rows") + g.columnLimit.remark(g.columns, "columns")
	t := show.NewTable().WithCaption(strings.TrimSpace(caption))
	columns := g.columnLimit.indices(g.columns)
	if g.numbered {
		t.Columns = []string{""}
	}
	for _, j := range columns {
		switch {
		case g.name == nil:
		case j == omitted:
			t.Columns = append(t.Columns, "⋯")
		default:
			t.Columns = append(t.Columns, clip(g.name(j), mostCell))
		}
	}
	for _, i := range g.rowLimit.indices(g.rows) {
		t.Add(g.row(i, columns)...)
	}
	return t
}

func (g grid) row(i int, columns []int) (cells []any) {
	if g.numbered && i == omitted {
		cells = append(cells, "⋮")
	} else if g.numbered {
		cells = append(cells, index(i))
	}
	for _, j := range columns {
		switch {
		case i == omitted:
			cells = append(cells, "⋮")
		case j == omitted:
			cells = append(cells, "⋯")
		default:
			cells = append(cells, g.cell(i, j))
		}
	}
	return cells
}

func index(i int) string { return fmt.Sprintf("[%d]", i) }

// abridged returns a copy of t that is small enough to show.
func abridged(t *show.Table) *show.Table {
	g := grid{caption: t.Caption, rows: len(t.Rows), columns: len(t.Columns), rowLimit: tableRows, columnLimit: tableColumns}
	for _, row := range t.Rows {
		g.columns = max(g.columns, len(row))
	}
	if len(t.Columns) > 0 {
		g.name = func(j int) string { return at(t.Columns, j) }
	}
	g.cell = func(i, j int) any { return cell(reflect.ValueOf(at(t.Rows[i], j))) }
	return g.table().WithDigits(t.Digits)
}

func at[T any](values []T, i int) (value T) {
	if i < len(values) {
		value = values[i]
	}
	return value
}

// cell keeps what a table formats by itself, and turns the rest into bounded text.
func cell(v reflect.Value) any {
	const shortVector = 8
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() {
		return nil
	}
	switch value := v.Interface().(type) {
	case time.Duration:
		return value
	case []float64:
		if len(value) <= shortVector {
			return value
		}
	case string:
		return clip(value, mostCell)
	case fmt.Stringer, error:
	default:
		if v.CanFloat() || v.CanInt() || v.CanUint() {
			return value
		}
	}
	p := printer{room: mostCell}
	return p.text(v.Interface())
}

func matrixTable(m show.Matrix) *show.Table {
	rows, columns := m.Dims()
	return grid{
		caption: fmt.Sprintf("%d × %d matrix", rows, columns),
		rows:    rows, columns: columns, rowLimit: matrixRows, columnLimit: matrixColumns,
		numbered: true, name: index,
		cell: func(i, j int) any { return m.At(i, j) },
	}.table().WithDigits(5)
}

// structTable tabulates a slice or array of structs, or of pointers to them, that have no text of their own.
func structTable(list reflect.Value) (*show.Table, bool) {
	if list.Kind() != reflect.Slice && list.Kind() != reflect.Array || list.Len() == 0 || hasText(list.Type()) {
		return nil, false
	}
	element := list.Type().Elem()
	if element.Kind() == reflect.Pointer {
		element = element.Elem()
	}
	if element.Kind() != reflect.Struct {
		return nil, false
	}
	fields := shownFields(element, hasText(list.Type().Elem()))
	return grid{
		rows: list.Len(), columns: len(fields), rowLimit: tableRows, columnLimit: tableColumns, numbered: true,
		name: func(j int) string { return fields[j].Name },
		cell: func(i, j int) any { return fieldCell(reflect.Indirect(list.Index(i)), fields[j]) },
	}.table().WithDigits(6), len(fields) > 0
}

// shownFields leaves out the private fields of a type that has text of its own, such as time.Time.
func shownFields(t reflect.Type, exportedOnly bool) (fields []reflect.StructField) {
	for field := range t.Fields() {
		if field.Name != "_" && (field.IsExported() || !exportedOnly) {
			fields = append(fields, field)
		}
	}
	return fields
}

func fieldCell(record reflect.Value, field reflect.StructField) any {
	if !record.IsValid() {
		return nil
	}
	if !record.CanAddr() {
		record = reflect.Append(reflect.Zero(reflect.SliceOf(record.Type())), record).Index(0)
	}
	// Through its address, a lower-case field is as readable as any other.
	return cell(reflect.NewAt(field.Type, record.FieldByIndex(field.Index).Addr().UnsafePointer()).Elem())
}
