package show

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// WriteCSV writes the header and the rows, with numbers in full and durations in seconds.
//
// It is safe to open in a spreadsheet: text that would be taken for a formula
// gets a leading apostrophe, and a file that is not ASCII a byte-order mark.
func (t *Table) WriteCSV(w io.Writer) error {
	var records [][]string
	width := t.width()
	if len(t.Columns) > 0 {
		header := make([]string, width)
		for j, name := range t.Columns {
			header[j] = inertText(name)
		}
		records = append(records, header)
	}
	for _, row := range t.Rows {
		record := make([]string, width)
		for j, cell := range row {
			record[j] = csvField(cell)
		}
		records = append(records, record)
	}
	var b bytes.Buffer
	if err := csv.NewWriter(&b).WriteAll(records); err != nil {
		return err
	}
	if bytes.ContainsFunc(b.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := b.WriteTo(w)
	return err
}

func csvField(cell any) string {
	switch c := cell.(type) {
	case nil:
		return ""
	case time.Duration:
		return fmt.Sprint(c.Seconds())
	case fmt.Stringer, error:
	default:
		if reflect.ValueOf(cell).CanFloat() {
			return strings.TrimPrefix(fmt.Sprint(cell), "+")
		}
	}
	return inertText(fmt.Sprint(cell))
}

func inertText(text string) string {
	trimmed := strings.TrimLeftFunc(text, unicode.IsSpace)
	if trimmed == "" || !strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return text
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil && strings.Trim(text, "+-.0123456789eE") == "" {
		return text
	}
	return "'" + text
}

// Save writes the table to a file whose name ends in .csv, .tex, .md, .html or .txt.
func (t *Table) Save(path string) error {
	var b bytes.Buffer
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		if err := t.WriteCSV(&b); err != nil {
			return err
		}
	case ".tex":
		b.WriteString(t.LaTeX())
	case ".md":
		b.WriteString(t.Markdown())
	case ".html":
		b.WriteString("<meta charset=\"utf-8\">\n" + t.HTML() + "\n")
	case ".txt":
		b.WriteString(t.String() + "\n")
	default:
		return fmt.Errorf("show: cannot save a table as %q: end the name in .csv, .tex, .md, .html or .txt", path)
	}
	return os.WriteFile(path, b.Bytes(), 0o666)
}
