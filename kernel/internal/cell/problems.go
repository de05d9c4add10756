package cell

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// aboutImports matches the errors that come only from how pieces are given their imports.
var aboutImports = regexp.MustCompile(`^".*" imported (as \S+ )?and not used|^\S+ already declared through `)

// run checks the files of some pieces, and files each error under its piece.
func (c *checker) run(files []*ast.File, pieces []*piece, signaturesOnly bool) {
	config := &types.Config{
		GoVersion: c.config.GoVersion, Importer: c, IgnoreFuncBodies: signaturesOnly, Sizes: types.SizesFor("gc", runtime.GOARCH),
		Error: func(err error) {
			if e := (types.Error{}); errors.As(err, &e) && !c.allowed(e) {
				c.report(pieces, e)
			}
		},
	}
	_ = types.NewChecker(config, c.config.Fset, c.pkg, c.info).Files(files) // reported above
}

// allowed reports whether an error of Go's is none in a cell, or only continues the one before.
func (c *checker) allowed(e types.Error) bool {
	if strings.HasPrefix(e.Msg, "declared and not used") {
		return slices.ContainsFunc(c.cell.statements, func(s ast.Stmt) bool {
			return slices.ContainsFunc(declaredBy(s), func(id *ast.Ident) bool { return id.Pos() == e.Pos })
		})
	}
	if last := c.cell.last(); last != nil && last.Pos() == e.Pos && strings.HasSuffix(e.Msg, " is not used") {
		return true
	}
	return strings.HasPrefix(e.Msg, "\t") || aboutImports.MatchString(e.Msg)
}

func (c *checker) report(pieces []*piece, e types.Error) {
	i := slices.IndexFunc(pieces, func(p *piece) bool { return p.node.Pos() <= e.Pos && e.Pos <= p.node.End() })
	p := c.cell.body
	if i >= 0 {
		p = pieces[i]
	} else if len(pieces) == 1 {
		p = pieces[0]
	}
	if strings.HasPrefix(e.Msg, "undefined: ") {
		c.undefined[e.Pos] = true
	}
	if problem := (Problem{p.position(e.Pos), mustNames.Replace(e.Msg)}); !slices.Contains(c.problems[p], problem) {
		c.problems[p] = append(c.problems[p], problem)
	}
}

// ownProblems returns those that keep the cell from running.
func (c *checker) ownProblems() []Problem {
	var problems []Problem
	for _, p := range c.cell.pieces() {
		problems = append(problems, c.problems[p]...)
		if e := c.before.names[p.receiver]; e != nil && !c.declared[p.receiver] {
			if problem, broken := c.broken[e.piece]; broken {
				problems = append(problems, problem)
			}
		}
	}
	slices.SortStableFunc(problems, byPlace)
	return problems
}

// setAsideBroken keeps the earlier declarations that failed out of the next
// pass, and reports whether there were any.
func (c *checker) setAsideBroken() bool {
	before := len(c.broken)
	for _, p := range c.carried {
		if problems := c.problems[p]; len(problems) > 0 {
			c.broken[p] = problems[0]
		}
	}
	return len(c.broken) > before
}

// staleNotes words what became of declarations that no longer compile.
func staleNotes(stale map[*piece]Problem) []string {
	var notes []string
	for p, problem := range stale {
		fate := "keeps its earlier version"
		if p.isMethod() {
			fate = "is left out"
		}
		notes = append(notes, fmt.Sprintf("%s no longer compiles, and %s until it does: %s", p.title(), fate, problem))
	}
	slices.Sort(notes)
	return notes
}

// staleInUse returns the stale declarations that the cell mentions, or that are among the entities.
func (c *checker) staleInUse(entities []*entity) map[*piece]Problem {
	stale := map[*piece]Problem{}
	if len(c.after.stale) == 0 {
		return stale
	}
	names := map[string]bool{}
	for _, p := range c.cell.pieces() {
		maps.Copy(names, p.uses)
		maps.Copy(names, selectors(p.node))
	}
	for _, e := range entities {
		names[e.name] = true
	}
	for p, problem := range c.after.stale {
		for _, id := range p.idents() {
			e := c.after.names[id.Name]
			if names[id.Name] && (e != nil && e.piece == p || slices.Contains(c.after.methods[p.receiver], p)) {
				stale[p] = problem
			}
		}
	}
	return stale
}

// notesOnFailure tells of stale declarations and outdated types that a failed cell uses.
func (c *checker) notesOnFailure() []string {
	notes := staleNotes(c.staleInUse(nil))
	for _, name := range slices.Sorted(maps.Keys(c.cell.body.uses)) {
		e := c.after.names[name]
		if e == nil || e.variable == nil {
			continue
		}
		for _, named := range namedIn(e.obj.Type()) {
			if c.after.isEarlier(named) {
				notes = append(notes, fmt.Sprintf("%s was made with an earlier version of %s: run its cell again to get the new one", name, named.Obj().Name()))
				break
			}
		}
	}
	return notes
}

// cellProblems returns what Go allows and a cell does not. It follows a successful check.
func (c *checker) cellProblems(unset func(*entity) string) []Problem {
	var problems []Problem
	for _, p := range c.cell.pieces() {
		if f, ok := p.node.(*ast.FuncDecl); ok && f.Body == nil {
			problems = append(problems, p.problem(f.Name.Pos(), "missing function body"))
		}
		for n := range ast.Preorder(p.node) {
			operands := assignedBy(n)
			if u, ok := n.(*ast.UnaryExpr); ok && u.Op == token.AND {
				operands = []ast.Expr{u.X}
			}
			for _, x := range operands {
				if id, ok := ast.Unparen(x).(*ast.Ident); ok && c.info.Uses[id] == c.builtins["ctx"].obj {
					problems = append(problems, p.problem(id.Pos(), "ctx belongs to the kernel and cannot be changed: declare a variable with :="))
				}
			}
		}
	}
	body := c.cell.body
	for id := range nodes[*ast.Ident](body.node) {
		if e := c.entities[c.info.Uses[id]]; e != nil && e.obj == c.info.Uses[id] && unset(e) != "" {
			problems = append(problems, body.problem(id.Pos(), "undefined: %s (%s)", id.Name, unset(e)))
		}
	}
	if last := c.cell.last(); last != nil && c.info.Types[last].IsNil() {
		problems = append(problems, body.problem(last.Pos(), "use of untyped nil"))
	}
	return problems
}
