package cell

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// A checker type-checks one cell, and again the earlier declarations that depend on it.
type checker struct {
	config   Config
	importer types.Importer
	imported map[string]importResult
	pkg      *types.Package
	builtins map[string]builtin
	leaves   map[*types.Func]bool // the notebook's functions that end at once, and change no variable

	cell         *parsed
	before       *scope          // the notebook's scope, with the cell's imports and methods
	declared     map[string]bool // the cell's constants, types and functions
	variables    map[string]bool // the cell's top-level variables
	affected     map[string]bool // the names that get a new entity
	blankImports []string
	broken       map[*piece]Problem // earlier declarations that no longer compile

	attempt
}

// An attempt is the outcome of one pass of the checker.
type attempt struct {
	info      *types.Info
	after     *scope
	carried   []*piece  // the earlier declarations that were checked again
	fresh     []*entity // all that the pass made
	own       []*entity // the cell's variables, in order
	entities  map[types.Object]*entity
	problems  map[*piece][]Problem
	undefined map[token.Pos]bool
}

func (c *checker) index() []Package { return c.config.Packages() }

// check leaves the outcome in c.attempt, even if the cell has errors.
// The forced names are checked again whatever the cell declares.
func (c *checker) check(forced ...string) error {
	explicit, problems := c.addImports()
	problems = append(problems, c.declare(forced)...)
	for _, p := range c.cell.pieces() {
		c.resolveOuterNames(p, explicit)
	}
	var first []Problem
	for {
		c.pass()
		if len(c.problems) > 0 && (c.importMissing() || c.overloadMust()) {
			continue
		}
		own := c.ownProblems()
		if len(first) == 0 {
			first = own // before setting declarations aside adds to them
		}
		if c.setAsideBroken() {
			continue
		}
		if len(problems) == 0 && len(own) > 0 {
			problems = first
		}
		break
	}
	c.recordUses()
	if len(problems) > 0 {
		return &Error{Problems: problems, Notes: c.notesOnFailure()}
	}
	return nil
}

// declare works out which names the cell changes.
func (c *checker) declare(forced []string) (problems []Problem) {
	c.declared, c.variables = map[string]bool{}, c.cell.variables()
	changed := maps.Clone(c.variables)
	if c.cell.program { // its types have its methods and no others
		maps.DeleteFunc(c.before.methods, func(name string, _ []*piece) bool { return c.declaresType(name) })
	}
	for _, p := range c.cell.decls {
		for _, name := range p.names() {
			c.declared[name], changed[name] = true, true
			if c.variables[name] {
				problems = append(problems, p.problem(p.node.Pos(), "%s redeclared in this cell", name))
			}
		}
		if p.isMethod() {
			c.addMethod(p)
			changed[p.receiver] = true
		}
	}
	for _, name := range forced {
		changed[name] = true
	}
	c.affected = c.before.affected(changed)
	return problems
}

// addMethod files a method under its type, in place of an earlier one of its name.
func (c *checker) addMethod(p *piece) {
	if fields := p.node.(*ast.FuncDecl).Recv.List; len(fields) > 0 {
		p.receiver = baseName(fields[0].Type)
	}
	for seen := map[string]bool{}; !seen[p.receiver]; {
		seen[p.receiver] = true
		if spec := c.typeSpec(p.receiver); spec != nil && spec.Assign.IsValid() {
			p.receiver = baseName(spec.Type)
		}
	}
	others := slices.DeleteFunc(slices.Clone(c.before.methods[p.receiver]), func(m *piece) bool { return m.title() == p.title() })
	c.before.methods[p.receiver] = append(others, p)
}

// typeSpec returns the declaration of a type as it will be after the cell.
func (c *checker) typeSpec(name string) *ast.TypeSpec {
	for _, p := range c.cell.decls {
		if spec, ok := p.node.(*ast.TypeSpec); ok && spec.Name.Name == name {
			return spec
		}
	}
	if e := c.before.names[name]; e != nil && e.isType() {
		return e.piece.node.(*ast.TypeSpec)
	}
	return nil
}

// pass checks in three steps, since each needs the types that the one before
// finds: declarations without their bodies, statements, and function bodies.
func (c *checker) pass() {
	c.attempt = attempt{
		info: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{}, Scopes: map[ast.Node]*types.Scope{},
		},
		after: c.before.clone(), entities: map[types.Object]*entity{},
		problems: map[*piece][]Problem{}, undefined: map[token.Pos]bool{},
	}
	for _, e := range c.before.names {
		c.entities[e.obj] = e
	}
	c.carry()
	c.checkDeclarations()
	c.retypeVariables()
	c.checkStatements()
	c.checkBodies()
	c.setScope(nil)
}

// carry chooses the earlier declarations to check again.
func (c *checker) carry() {
	seen := map[*piece]bool{}
	for _, p := range c.cell.decls {
		seen[p] = true
	}
	add := func(p *piece) {
		if _, broken := c.broken[p]; !broken && !seen[p] {
			seen[p] = true
			c.carried = append(c.carried, p)
			delete(c.after.stale, p)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.affected)) {
		e := c.before.names[name]
		if c.variables[name] {
			continue
		}
		if e != nil && e.piece != nil && !c.declared[name] {
			if add(e.piece); !seen[e.piece] { // it is broken
				continue
			}
		}
		if c.typeSpec(name) != nil && (!c.declared[name] || c.declaresType(name)) {
			for _, method := range c.before.methods[name] {
				add(method)
			}
		}
	}
	maps.Copy(c.after.stale, c.broken)
}

func (c *checker) declaresType(name string) bool {
	return slices.ContainsFunc(c.cell.decls, func(p *piece) bool { return p.node == ast.Node(c.typeSpec(name)) })
}

// declarations returns the pieces that this pass declares.
func (c *checker) declarations() []*piece { return slices.Concat(c.carried, c.cell.decls) }

// owns reports whether a name that p declares still belongs to it.
func (c *checker) owns(p *piece, name string) bool {
	if p.src == c.cell.body.src || p.isMethod() {
		return true
	}
	e := c.before.names[name]
	return e != nil && e.piece == p && !c.declared[name] && !c.variables[name]
}

func (c *checker) checkDeclarations() {
	var pieces []*piece
	var files []*ast.File
	hidden := map[string]bool{}
	for _, p := range c.declarations() {
		for _, name := range p.names() {
			if c.owns(p, name) {
				delete(c.after.names, name)
			}
		}
		if !p.late || p.src != c.cell.body.src {
			pieces, files = append(pieces, p), append(files, p.file(c.syntax(p)))
		}
	}
	for name, e := range c.after.names {
		hidden[name] = e.variable != nil && (c.isOuter(name) || overlap(e.variable.uses, c.affected))
	}
	c.setOuterScope(hidden)
	c.run(files, pieces, true)
	for _, p := range pieces {
		c.define(p)
	}
}

// syntax returns the declaration of a piece, with blanks for the constants that others have taken over.
func (c *checker) syntax(p *piece) ast.Decl {
	switch n := p.node.(type) {
	case *ast.TypeSpec:
		return &ast.GenDecl{TokPos: n.Pos(), Tok: token.TYPE, Specs: []ast.Spec{n}}
	case *ast.GenDecl:
		group := *n
		group.Specs = nil
		for _, spec := range n.Specs {
			value := *spec.(*ast.ValueSpec)
			value.Names = slices.Clone(value.Names)
			for i, id := range value.Names {
				if !c.owns(p, id.Name) {
					value.Names[i] = &ast.Ident{NamePos: id.Pos(), Name: "_"}
				}
			}
			group.Specs = append(group.Specs, &value)
		}
		return &group
	}
	return p.node.(ast.Decl)
}

// define makes entities of the objects that a checked piece declares.
func (c *checker) define(p *piece) {
	for _, id := range p.idents() {
		obj := c.info.Defs[id]
		if obj == nil || id.Name == "_" || obj.Type() == nil {
			continue
		}
		e := &entity{name: id.Name, obj: obj, piece: p}
		c.entities[obj], c.fresh = e, append(c.fresh, e)
		if slices.Contains(p.names(), id.Name) {
			c.bind(e)
		}
	}
}

func (c *checker) bind(e *entity) {
	c.after.names[e.name] = e
	if !e.isType() {
		delete(c.after.methods, e.name)
	}
}

// retypeVariables moves variables on to the new versions of their types.
func (c *checker) retypeVariables() {
	for _, name := range slices.Sorted(maps.Keys(c.affected)) {
		old := c.after.names[name]
		if old == nil || old.variable == nil {
			continue
		}
		if t := c.after.current(old.obj.Type()); t != old.obj.Type() {
			e := c.newVariable(name, old.obj.Pos(), t)
			e.variable.shadows, e.variable.doc = old.variable.shadows, old.variable.doc
			c.bind(e)
		}
	}
}

func (c *checker) newVariable(name string, pos token.Pos, t types.Type) *entity {
	v := &variable{slot: hash(name, layout(t)), uses: notebookTypes(t)}
	e := &entity{name: name, obj: types.NewVar(pos, c.pkg, name, t), variable: v}
	c.entities[e.obj], c.fresh = e, append(c.fresh, e)
	return e
}

// checkStatements checks the statements as a function body, and then moves
// what they declare into the notebook's scope.
func (c *checker) checkStatements() {
	body := c.cell.body
	block := *body.node.(*ast.BlockStmt)
	block.List = nest(block.List, block.Rbrace)
	function := &ast.FuncDecl{Name: ast.NewIdent("_"), Type: &ast.FuncType{Func: block.Lbrace, Params: &ast.FieldList{}}, Body: &block}
	c.keepBuiltins(body)
	c.setScope(body.builtins)
	c.run([]*ast.File{body.file(function)}, []*piece{body}, false)
	for _, p := range c.cell.decls {
		if p.late {
			p.imports, p.builtins = body.imports, body.builtins
			c.define(p)
		}
	}
	for _, s := range c.cell.statements {
		for _, id := range declaredBy(s) {
			if local := c.info.Defs[id]; local != nil && local.Type() != nil {
				e := c.newVariable(id.Name, id.Pos(), local.Type())
				if d := genDecl(s, token.VAR); d != nil {
					e.variable.doc = specDoc(d, id)
				}
				c.entities[local], c.own = e, append(c.own, e)
				c.bind(e)
			}
		}
	}
}

// checkBodies checks each function again under a blank name, now with its body.
func (c *checker) checkBodies() {
	c.setScope(nil)
	for _, p := range c.declarations() {
		f, ok := p.node.(*ast.FuncDecl)
		if !ok {
			continue
		}
		if p.src == c.cell.body.src {
			c.keepBuiltins(p)
		}
		blank := *f
		blank.Name = &ast.Ident{NamePos: f.Name.Pos(), Name: "_"}
		shadowed := slices.ContainsFunc(slices.Collect(maps.Keys(p.builtins)), func(name string) bool { return c.after.names[name] != nil })
		if shadowed {
			c.setScope(p.builtins)
		}
		c.run([]*ast.File{p.file(&blank)}, []*piece{p}, false)
		if shadowed {
			c.setScope(nil)
		}
	}
}

// setScope gives the package the notebook's names but for the hidden ones. All cells
// share one package, because go/types compares packages to decide who may use a lower-case name.
func (c *checker) setScope(hidden map[string]bool) {
	*c.pkg.Scope() = *types.NewScope(types.Universe, token.NoPos, token.NoPos, "notebook")
	c.fill(c.pkg.Scope(), hidden)
}

// setOuterScope puts those names around an empty package, for declarations to be checked:
// go/types expects to have seen the declaration of every type in the package's own scope.
func (c *checker) setOuterScope(hidden map[string]bool) {
	outer := types.NewScope(types.Universe, token.NoPos, token.NoPos, "earlier cells")
	c.fill(outer, hidden)
	*c.pkg.Scope() = *types.NewScope(outer, token.NoPos, token.NoPos, "notebook")
}

func (c *checker) fill(s *types.Scope, hidden map[string]bool) {
	for name, e := range c.after.names {
		if !hidden[name] {
			s.Insert(e.obj)
		}
	}
	for _, b := range c.builtins {
		s.Insert(b.obj) // unless the name is taken
	}
}

// recordUses notes in the cell's pieces what their names turned out to mean.
func (c *checker) recordUses() {
	used := map[string]bool{}
	for _, p := range c.cell.pieces() {
		for id := range nodes[*ast.Ident](p.node) {
			obj := c.info.Uses[id]
			_, predeclared := c.builtin(obj)
			switch e := c.entities[obj]; {
			case obj == nil:
			case e != nil && (e.piece == nil || !e.piece.isMethod()):
				p.uses[id.Name] = true
			case predeclared || obj.Parent() == types.Universe:
				p.builtins[id.Name], used[id.Name] = true, true
			case is[*types.PkgName](obj):
				used[id.Name] = true
			}
		}
	}
	for _, e := range c.own {
		e.variable.shadows = used[e.name]
	}
}
