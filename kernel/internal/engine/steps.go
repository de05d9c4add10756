package engine

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/cell"
)

// A step is a magic line, or the Go code between such lines.
type step struct {
	magic    string // such as "%who" or "!"; empty for plain code
	argument string
	// code has blanks for all that stands before it in the cell, so that
	// positions are the cell's. It is also the statement of a %time.
	code string
}

// timesRest reports whether s is a %time on a line of its own, which times the rest of the cell.
func (s step) timesRest() bool { return s.magic == "%time" && s.code == "" }

var magicLine = regexp.MustCompile(`^[ \t]*(!|%%?[\w-]*)`)

// steps splits a cell at its magics. A line is one only where a statement could start.
func (e *Engine) steps(text string) []step {
	var steps []step
	var current step
	start, offset := 0, 0 // of the current code, and of the line
	flush := func() {
		if strings.TrimSpace(text[start:offset]) != "" {
			current.code = blanks(text[:start]) + text[start:offset]
		}
		if current != (step{}) {
			steps = append(steps, current)
		}
		current, start = step{}, offset
	}
	for line := range strings.Lines(text) {
		m := magicLine.FindStringSubmatch(line)
		if (m != nil || current.magic != "") && cell.AtTopLevel(text[start:offset]) {
			isMagic := m != nil && (m[1] != "!" || !e.isNegation(line, text[:offset]))
			if isMagic || current.magic != "" {
				flush()
			}
			if isMagic && (m[1] == "%time" || m[1] == "%%time") {
				current.magic, start = "%time", offset+len(m[0])
			} else if isMagic {
				steps = append(steps, step{magic: m[1], argument: strings.TrimSpace(line[len(m[0]):])})
				start = offset + len(line)
			}
		}
		offset += len(line)
	}
	flush()
	return steps
}

func blanks(text string) string {
	out := []byte(text)
	for i, b := range out {
		if b != '\n' {
			out[i] = ' '
		}
	}
	return string(out)
}

// goCode returns a cell with blanks for its magics.
func (e *Engine) goCode(text string) string {
	out := []byte(blanks(text))
	for _, s := range e.steps(text) {
		for i := range len(s.code) {
			if s.code[i] != ' ' {
				out[i] = s.code[i]
			}
		}
	}
	return string(out)
}

// isNegation tells Go's !done from the shell's !ls, given the lines above it.
func (e *Engine) isNegation(line, above string) bool {
	x, err := parser.ParseExpr(line)
	if err != nil {
		more, _, _ := cell.Unfinished(line)
		return more && openCall.MatchString(line)
	}
	for {
		switch n := x.(type) {
		case *ast.BinaryExpr:
			if !slices.Contains([]token.Token{token.LAND, token.LOR, token.EQL, token.NEQ}, n.Op) {
				return false
			}
			x = n.X
		case *ast.UnaryExpr:
			x = n.X
		case *ast.ParenExpr:
			id, ok := n.X.(*ast.Ident)
			return !ok || e.isDeclared(id.Name, above, "bool")
		case *ast.SelectorExpr:
			root, ok := n.X.(*ast.Ident)
			return !ok || e.isDeclared(root.Name, above, "")
		case *ast.Ident:
			return n.Name == "true" || e.isDeclared(n.Name, above, "bool")
		default:
			return true
		}
	}
}

var openCall = regexp.MustCompile(`^\s*![\w.]*\(`)

// isDeclared reports whether the lines above declare a name, or the notebook has it with a type that ends as given.
func (e *Engine) isDeclared(name, above, typeSuffix string) bool {
	if regexp.MustCompile(`\b(var|const)\s+` + name + `\b|\b` + name + `\b[\w, ]*:=`).MatchString(above) {
		return true
	}
	_, notebook := e.parts()
	return notebook != nil && slices.ContainsFunc(notebook.Names(), func(n cell.Name) bool {
		return n.Name == name && strings.HasSuffix(n.Type, typeSuffix)
	})
}
