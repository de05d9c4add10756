package show

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// String returns the table as aligned text.
func (t *Table) String() string {
	if t == nil {
		return "<nil>"
	}
	s := t.sheet()
	var lines []string
	if t.Caption != "" {
		lines = append(lines, oneLine(t.Caption))
	}
	if s.header != nil {
		rules := make([]string, len(s.widths))
		for j, w := range s.widths {
			rules[j] = strings.Repeat("-", w)
		}
		lines = append(lines, s.aligned(s.header), s.aligned(rules))
	}
	for _, row := range s.rows {
		lines = append(lines, s.aligned(row))
	}
	return strings.Join(lines, "\n")
}

func (s sheet) aligned(row []string) string {
	cells := make([]string, len(row))
	for j, text := range row {
		padding := strings.Repeat(" ", s.widths[j]-textWidth(text))
		if s.right[j] {
			cells[j] = padding + text
		} else {
			cells[j] = text + padding
		}
	}
	return strings.TrimRight(strings.Join(cells, "  "), " ")
}

// Markdown returns the table as a pipe table, below its caption.
func (t *Table) Markdown() string {
	s := t.sheet()
	var b strings.Builder
	if t.Caption != "" {
		b.WriteString(Note(t.Caption).Markdown() + "\n\n")
	}
	writeRow := func(row []string) {
		for _, text := range row {
			b.WriteString("| " + escapeMarkdown(text) + " ")
		}
		b.WriteString("|\n")
	}
	if s.header == nil {
		s.header = make([]string, len(s.right))
	}
	writeRow(s.header)
	for _, right := range s.right {
		b.WriteString(either(right, "|---:", "|:---"))
	}
	b.WriteString("|\n")
	for _, row := range s.rows {
		writeRow(row)
	}
	return b.String()
}

// Markdown returns the note as a paragraph.
func (n Note) Markdown() string {
	text := escapeMarkdown(strings.TrimSpace(oneLine(string(n))))
	// What would open a list at the start of a line.
	digits := len(text) - len(strings.TrimLeft(text, "0123456789"))
	if digits < len(text) && strings.IndexByte("-+.)", text[digits]) >= 0 {
		return text[:digits] + `\` + text[digits:]
	}
	return text
}

func escapeMarkdown(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>|$&#~^@", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

// oneLine turns line breaks and other control characters into spaces, and mends broken UTF-8.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text)
}

// textWidth counts the columns that text takes in a terminal.
func textWidth(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
