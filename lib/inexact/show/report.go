package show

import "strings"

// A Shower is a value that says how a notebook displays it.
type Shower interface {
	Show() Report
}

// A Report is tables, figures and notes, displayed one below the other.
type Report []Part

// A Part of a [Report] is a *[Table], a *[Figure] or a [Note].
type Part interface {
	// String returns the part as plain text.
	String() string
	part()
}

// A Note is a paragraph of plain text. Nothing in it is read as markup.
type Note string

// String returns the text of the note.
func (n Note) String() string { return string(n) }

func (Note) part()    {}
func (*Table) part()  {}
func (*Figure) part() {}

// String returns the tables and notes as plain text, and a line for each figure.
func (r Report) String() string {
	var texts []string
	for _, part := range r {
		if part != nil {
			texts = append(texts, part.String())
		}
	}
	return strings.Join(texts, "\n\n")
}
