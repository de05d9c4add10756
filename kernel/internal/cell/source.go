package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"
)

// A source is the text of one run of a cell.
type source struct {
	label string // such as "In[3]"
	text  string
}

// position describes a byte offset, which it first brings within the text.
func (s *source) position(offset int) Position {
	offset = max(0, min(offset, len(strings.TrimRight(s.text, " \t\n"))))
	start := strings.LastIndexByte(s.text[:offset], '\n') + 1
	line, _, _ := strings.Cut(s.text[start:], "\n")
	return Position{Cell: s.label, Line: 1 + strings.Count(s.text[:start], "\n"), Column: 1 + offset - start, Text: line}
}

// lineStart describes the first word of a line.
func (s *source) lineStart(number int) Position {
	offset := 0
	for line := range strings.Lines(s.text) {
		if number--; number <= 0 {
			return s.position(offset + len(line) - len(strings.TrimLeft(line, " \t")))
		}
		offset += len(line)
	}
	return s.position(offset)
}

// An origin ties the positions of a syntax tree to the cell that it came from.
type origin struct {
	src  *source
	base token.Pos // of the cell's first byte
}

// between allows for a label at the end of a cell, whose statement ends beyond it.
func (o origin) between(from, to token.Pos) string {
	return o.src.text[min(int(from-o.base), len(o.src.text)):min(int(to-o.base), len(o.src.text))]
}

func (o origin) textOf(n ast.Node) string      { return o.between(n.Pos(), n.End()) }
func (o origin) position(p token.Pos) Position { return o.src.position(int(p - o.base)) }

func (o origin) problem(p token.Pos, format string, args ...any) Problem {
	return Problem{o.position(p), fmt.Sprintf(format, args...)}
}

// A Position is a place in a cell.
type Position struct {
	Cell         string // such as "In[3]"
	Line, Column int    // from 1; columns count bytes
	Text         string // the whole line
	InStatements bool   // set by [Notebook.Locate] outside declared functions
}

func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.Cell, p.Line, p.Column) }

// A Problem is one reason why a cell does not compile.
type Problem struct {
	Position
	Message string
}

func (p Problem) String() string { return p.Position.String() + ": " + p.Message }

// An Error lists the problems of a cell. It has at least one.
type Error struct {
	Problems []Problem
	// Notes tell of the notebook's state, where that may explain the problems.
	Notes []string
}

func (e *Error) Error() string { return e.Problems[0].String() }

func failure(problems ...Problem) *Error { return &Error{Problems: problems} }
