package cell

import (
	"fmt"
	"go/ast"
	"regexp"
	"strconv"
	"strings"
)

// compiledFile matches the file names of [rewriter.line], in whatever directory.
const compiledFile = `(?:[\w./-]*/)?cell-([0-9a-f]{16})-(\d+)\.go`

var (
	compiledName     = regexp.MustCompile(compiledFile + `$`)
	compiledPosition = regexp.MustCompile(`(` + compiledFile + `)(?::(\d+))?`)
	compiledEntry    = regexp.MustCompile(`\bcell[0-9a-f]{16}\.Run\b`)
)

// Locate returns the statement of a cell that a line of compiled code stands
// for or, if the statement began on an earlier line, the start of the line.
func (n *Notebook) Locate(file string, line int) (Position, bool) {
	m := compiledName.FindStringSubmatch(file)
	if m == nil {
		return Position{}, false
	}
	n.mu.Lock()
	e := n.compiled[m[1]]
	n.mu.Unlock()
	place, _ := strconv.Atoi(m[2])
	if e == nil || place >= len(e.code.places) {
		return Position{}, false
	}
	at := e.piece.position(e.code.places[place])
	if line += e.piece.firstLine() - 1; line != at.Line {
		at = e.piece.src.lineStart(line)
	}
	at.InStatements = is[*ast.BlockStmt](e.piece.node)
	return at, true
}

// Translate replaces the positions of compiled code in text, such as the log
// package prints, by those of cells.
func (n *Notebook) Translate(text string) string {
	if !strings.Contains(text, "cell") {
		return text
	}
	text = compiledEntry.ReplaceAllString(text, "main.cell")
	return compiledPosition.ReplaceAllStringFunc(text, func(match string) string {
		m := compiledPosition.FindStringSubmatch(match)
		line, _ := strconv.Atoi(m[4])
		switch at, ok := n.Locate(m[1], line); {
		case !ok:
			return match
		case m[4] == "":
			return at.Cell
		default:
			return fmt.Sprintf("%s:%d", at.Cell, at.Line)
		}
	})
}
