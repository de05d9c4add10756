package cell

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// A piece is a part of a cell that is checked as a file of its own: one
// declaration, or all the statements. It does not change once its cell has run.
type piece struct {
	origin
	node     ast.Node // *ast.FuncDecl, *ast.GenDecl of constants, *ast.TypeSpec or *ast.BlockStmt
	doc      *ast.CommentGroup
	receiver string // the name of a method's type
	late     bool   // it mentions a variable of its cell, so it is checked among the statements

	imports  map[string]string // import path by name
	dots     []string          // paths imported with a dot
	builtins map[string]bool   // names that mean what Go predeclares, whatever the notebook declares
	uses     map[string]bool   // the notebook's names that it refers to
}

func newPiece(at origin, node ast.Node, doc *ast.CommentGroup) *piece {
	return &piece{origin: at, node: node, doc: doc, imports: map[string]string{}, builtins: map[string]bool{}, uses: map[string]bool{}}
}

// idents returns the identifiers that the piece declares.
func (p *piece) idents() []*ast.Ident {
	switch n := p.node.(type) {
	case *ast.FuncDecl:
		return []*ast.Ident{n.Name}
	case *ast.TypeSpec:
		return []*ast.Ident{n.Name}
	case *ast.GenDecl:
		return valueNames(n)
	}
	return nil
}

// names returns the names that the piece puts in the notebook's scope.
func (p *piece) names() []string {
	var names []string
	for _, id := range p.idents() {
		if !p.isMethod() && id.Name != "_" && id.Name != "init" {
			names = append(names, id.Name)
		}
	}
	return names
}

func (p *piece) isMethod() bool {
	f, ok := p.node.(*ast.FuncDecl)
	return ok && f.Recv != nil
}

// title names a declaration for its author.
func (p *piece) title() string {
	if p.isMethod() {
		return p.receiver + "." + p.idents()[0].Name
	}
	return strings.Join(p.names(), ", ")
}

// An importSpec is one import that a cell spells out.
type importSpec struct {
	origin
	*ast.ImportSpec
}

// parsed is a cell taken apart.
type parsed struct {
	program    bool // it has a package clause
	imports    []importSpec
	decls      []*piece
	body       *piece
	statements []ast.Stmt // in the order in which they run, late declarations among them
}

func newSource(label, code string) *source {
	return &source{label, strings.ReplaceAll(code, "\r\n", "\n")}
}

// parse returns as much of a cell as it can make out, and its syntax errors.
func parse(fset *token.FileSet, src *source) (*parsed, []Problem) {
	c := &parsed{}
	var problems []Problem
	chunks, stray := split(src.text)
	if stray >= 0 {
		problems = append(problems, Problem{src.position(stray), fmt.Sprintf("unexpected %c", src.text[stray])})
	}
	for _, ch := range chunks {
		prefix := "package main"
		if ch.tok == token.PACKAGE {
			prefix, c.program = "", true
		}
		file, at, errs := parseFile(fset, src, ch.start, prefix, src.text[ch.start:ch.end], "")
		problems = append(problems, errs...)
		c.addFile(at, file)
	}
	file, at, errs := parseFile(fset, src, 0, "package main; func _() {", blank(src.text, chunks), "\n}")
	c.addBody(at, file.Decls[0].(*ast.FuncDecl).Body)
	problems = append(problems, errs...)
	slices.SortStableFunc(problems, byPlace)
	// What follows a syntax error is mostly its echo.
	return c, problems[:min(len(problems), 1)]
}

func byPlace(a, b Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) }

var foundWrapper = regexp.MustCompile(`found '(}|EOF)'$`)

// parseFile parses text, which stands at an offset of src, between a prefix and a suffix.
func parseFile(fset *token.FileSet, src *source, offset int, prefix, text, suffix string) (*ast.File, origin, []Problem) {
	line := 1 + strings.Count(src.text[:offset], "\n")
	column := offset - strings.LastIndexByte(src.text[:offset], '\n')
	prefix += fmt.Sprintf("\n//line %s:%d:%d\n", src.label, line, column)
	file, err := parser.ParseFile(fset, "", prefix+text+suffix, parser.ParseComments|parser.SkipObjectResolution|parser.AllErrors)
	var list scanner.ErrorList
	errors.As(err, &list)
	var problems []Problem
	for _, e := range list {
		if strings.HasSuffix(e.Msg, "found 'ILLEGAL'") {
			continue // the scanner says which character
		}
		at := offset + e.Pos.Offset - len(prefix)
		if at >= len(src.text) {
			e.Msg = foundWrapper.ReplaceAllString(e.Msg, "found the end of the cell")
		}
		problems = append(problems, Problem{src.position(at), e.Msg})
	}
	return file, origin{src, file.FileStart + token.Pos(len(prefix)-offset)}, problems
}

func (c *parsed) addFile(at origin, file *ast.File) {
	for _, spec := range file.Imports {
		c.imports = append(c.imports, importSpec{at, spec})
	}
	for _, d := range file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok {
			c.decls = append(c.decls, newPiece(at, f, f.Doc))
		}
	}
}

// addBody separates the constants and types of a cell from its statements.
func (c *parsed) addBody(at origin, body *ast.BlockStmt) {
	variables, late := map[string]bool{}, map[string]bool{}
	for _, s := range body.List {
		if _, empty := s.(*ast.EmptyStmt); empty {
			continue
		}
		pieces := declarations(at, s)
		isLate := len(pieces) > 0 && measures(s, variables, late)
		for _, p := range pieces {
			p.late = isLate
			for _, name := range p.names() {
				late[name] = isLate
			}
		}
		c.decls = append(c.decls, pieces...)
		if len(pieces) == 0 || isLate {
			c.statements = append(c.statements, s)
		}
		for _, id := range declaredBy(s) {
			variables[id.Name] = true
		}
	}
	c.statements = orderVariables(c.statements, c.decls)
	c.body = newPiece(at, &ast.BlockStmt{Lbrace: body.Lbrace, List: c.statements, Rbrace: body.End()}, nil)
}

// declarations returns the pieces of a const or type statement.
func declarations(at origin, s ast.Stmt) []*piece {
	if d := genDecl(s, token.CONST); d != nil {
		return []*piece{newPiece(at, d, d.Doc)}
	}
	var pieces []*piece
	if d := genDecl(s, token.TYPE); d != nil {
		for _, spec := range d.Specs {
			pieces = append(pieces, newPiece(at, spec, cmp.Or(spec.(*ast.TypeSpec).Doc, d.Doc)))
		}
	}
	return pieces
}

// measures reports whether a declaration needs the type of one of the
// variables, as len(array) does, or mentions a declaration that does.
func measures(s ast.Stmt, variables, late map[string]bool) bool {
	for name := range mentions(s) {
		if late[name] {
			return true
		}
	}
	for call := range nodes[*ast.CallExpr](s) {
		for name := range mentions(call) {
			if variables[name] {
				return true
			}
		}
	}
	return false
}

// pieces returns the declarations and the statements.
func (c *parsed) pieces() []*piece { return append(slices.Clip(c.decls), c.body) }

// variables returns the names of the cell's top-level variables.
func (c *parsed) variables() map[string]bool {
	names := map[string]bool{}
	for _, s := range c.statements {
		for _, id := range declaredBy(s) {
			names[id.Name] = true
		}
	}
	return names
}

// last returns the expression that ends the cell, or nil.
func (c *parsed) last() ast.Expr {
	if n := len(c.statements); n > 0 {
		if s, ok := unlabel(c.statements[n-1]).(*ast.ExprStmt); ok {
			return s.X
		}
	}
	return nil
}
