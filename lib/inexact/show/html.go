package show

import (
	"fmt"
	"strings"
)

// literal holds the classes that keep MathJax from typesetting an element.
const literal = "tex2jax_ignore mathjax_ignore"

// HTML returns the table as an element that takes its colours from the page.
func (t *Table) HTML() string {
	s := t.sheet()
	var b strings.Builder
	b.WriteString(`<table class="inexact-table ` + literal + `" style="margin-left:0;table-layout:auto">` + "\n")
	if t.Caption != "" {
		// A caption is as wide as its table, so a narrow table would fold it into many lines.
		fmt.Fprintf(&b, `<caption style="caption-side:top;text-align:left;color:inherit;min-width:%dem">%s</caption>`+"\n",
			min((textWidth(t.Caption)*3+4)/5, 28), escapeHTML(oneLine(t.Caption)))
	}
	if s.header != nil {
		b.WriteString("<thead>\n" + s.htmlRow("th", s.header) + "</thead>\n")
	}
	b.WriteString("<tbody>\n")
	for _, row := range s.rows {
		b.WriteString(s.htmlRow("td", row))
	}
	b.WriteString("</tbody>\n</table>")
	return b.String()
}

func (s sheet) htmlRow(tag string, row []string) string {
	var b strings.Builder
	b.WriteString("<tr>")
	for j, text := range row {
		style := either(s.right[j], "text-align:right", "text-align:left")
		if s.right[j] && tag == "td" && strings.Contains(text, "-") {
			style += ";white-space:nowrap" // a browser would break 1e-05 at its hyphen
		}
		fmt.Fprintf(&b, `<%s style="%s">%s</%[1]s>`, tag, style, escapeHTML(text))
	}
	b.WriteString("</tr>\n")
	return b.String()
}

// HTML returns the note as a paragraph.
func (n Note) HTML() string {
	lines := strings.Split(string(n), "\n")
	for i, line := range lines {
		lines[i] = escapeHTML(oneLine(line))
	}
	return `<p class="inexact-note ` + literal + `">` + strings.Join(lines, "<br>") + "</p>"
}

// escapeHTML also covers the signs of Markdown and TeX, since exports put this HTML into Markdown files.
var escapeHTML = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;",
	"$", "&#36;", `\`, "&#92;", "*", "&#42;", "_", "&#95;", "`", "&#96;", "[", "&#91;", "~", "&#126;", "^", "&#94;",
).Replace
