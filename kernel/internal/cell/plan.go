package cell

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
)

// A Plan says how to run a cell. With neither Unit nor Show, there is nothing to run.
type Plan struct {
	Unit *Unit
	Args []string // for the unit's Run

	// Show is the key of a variable that the worker has been given through
	// rt.Bind. The cell only shows it, or the field that Fields lead to.
	Show   string
	Fields []string

	// Notes are warnings for the cell's author, to be given before it runs.
	Notes []string

	label     string
	importer  types.Importer
	scope     *scope
	variables []*entity // in the order of their statements
	types     map[*types.TypeName]*entity
	exposed   map[string]bool
	announced map[string]string
	broken    map[*piece]Problem // what the cell breaks, and Notes leave out
	held      map[string][]*entity
	blanks    []string
}

// Keys returns what a run that reaches the end of the cell gives to rt.Bind.
func (p *Plan) Keys() []string {
	keys := make([]string, len(p.variables))
	for i, e := range p.variables {
		keys[i] = e.key()
	}
	return keys
}

// plan generates the code of a cell that has passed its check.
func (n *Notebook) plan(c *checker) (*Plan, error) {
	p := &Plan{
		label: c.cell.body.src.label, importer: c.importer, scope: c.after, blanks: c.blankImports, broken: c.broken,
		types: map[*types.TypeName]*entity{}, exposed: map[string]bool{}, announced: map[string]string{},
	}
	for _, e := range c.fresh {
		if obj, ok := e.obj.(*types.TypeName); ok {
			p.types[obj] = e
		}
	}
	typeEntity := func(obj *types.TypeName) *entity { return cmp.Or(p.types[obj], n.types[obj]) }
	if err := c.generate(typeEntity); err != nil {
		return nil, err
	}
	for _, piece := range c.cell.pieces() {
		maps.Copy(p.exposed, c.exposed(piece))
	}
	p.held = c.heldBy()
	exposed := maps.Clone(n.exposed)
	maps.Copy(exposed, p.exposed)
	r := &statements{rewriter: c.newRewriter(c.cell.body, typeEntity), registers: c.chooseRegisters(exposed)}
	body := &entity{piece: c.cell.body}
	body.code, p.Args = r.body()
	p.variables = r.bound
	n.recordPlaces(append(c.fresh, body))

	roots := append([]*entity{body}, n.outdatedTypes(c)...)
	entities := closure(roots...)
	p.Notes = n.notes(c, closure(body))
	if key, fields := n.showOnly(c); key != "" {
		p.Show, p.Fields = key, fields
	} else if body.code.text != "" || len(roots) > 1 || len(c.blankImports) > 0 {
		p.Unit = assemble(body, entities, p.announce(entities), slices.Concat(n.unloaded, c.blankImports))
	}
	return p, nil
}

// generate gives each new entity its code, and each new type its methods.
func (c *checker) generate(typeEntity func(*types.TypeName) *entity) error {
	c.findLeaves()
	recursive := c.recursive()
	for _, e := range c.fresh {
		if e.variable != nil {
			if !e.generateVariable(typeEntity) {
				return failure(c.cell.body.problem(e.obj.Pos(),
					"a top-level variable cannot have the type %s, which its package hides: give %s an interface type, or declare it inside a block", e.obj.Type(), e.name))
			}
			continue
		}
		e.code = c.newRewriter(e.piece, typeEntity).declaration(e, recursive[e])
		if f, ok := e.obj.(*types.Func); ok && f.Signature().Recv() != nil {
			owner := typeEntity(typeName(types.Unalias(pointee(types.Unalias(f.Signature().Recv().Type())))))
			if !slices.Contains(c.fresh, owner) {
				return failure(e.piece.problem(e.obj.Pos(), "cannot add a method to an earlier version of %s", owner.name))
			}
			owner.methods = append(owner.methods, e)
		}
	}
	return nil
}

func (e *entity) generateVariable(typeEntity func(*types.TypeName) *entity) (ok bool) {
	w, t := &writer{typeEntity: typeEntity}, e.obj.Type()
	if ok = w.canSpell(t); ok {
		w.text = w.spell(t)
	} else {
		e.variable.hidden = true
		w.text, ok = w.hiddenVariable(t, e.variable.slot)
	}
	e.code = w.code
	return ok
}

func (n *Notebook) recordPlaces(entities []*entity) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, e := range entities {
		if e.piece != nil {
			n.compiled[e.id()] = e
		}
	}
}

// outdatedTypes returns the types of which the worker may hold values with other methods.
func (n *Notebook) outdatedTypes(c *checker) []*entity {
	var outdated []*entity
	for _, e := range c.fresh {
		if !e.hasValues() {
			continue
		}
		if key, known := n.announced[layout(e.obj.Type())]; known && key != e.key() {
			outdated = append(outdated, e)
		}
	}
	return outdated
}

// announce returns the types among the entities that are the latest of their name.
func (p *Plan) announce(entities []*entity) []*entity {
	byKey := map[string]*entity{}
	for _, e := range entities {
		if latest := p.scope.names[e.name]; e.hasValues() && latest != nil && latest.key() == e.key() {
			byKey[e.key()], p.announced[layout(e.obj.Type())] = e, e.key()
		}
	}
	return slices.SortedFunc(maps.Values(byKey), func(a, b *entity) int { return cmp.Compare(a.key(), b.key()) })
}

// notes warns of stale declarations and missing variables among the entities that the cell runs.
func (n *Notebook) notes(c *checker, entities []*entity) []string {
	stale := c.staleInUse(entities)
	maps.DeleteFunc(c.broken, func(p *piece, _ Problem) bool { _, told := stale[p]; return told })
	notes := staleNotes(stale)
	for _, e := range entities {
		if why := n.whyUnset(e); why != "" && !c.variables[e.name] {
			notes = append(notes, fmt.Sprintf("%s starts from zero, because %s", e.name, why))
		}
	}
	slices.Sort(notes)
	return slices.Compact(notes)
}

// showOnly recognises a cell that is nothing but a variable, or a field of one, that the worker knows.
func (n *Notebook) showOnly(c *checker) (key string, fields []string) {
	x := c.cell.last()
	if x == nil || len(c.cell.statements) > 1 || len(c.cell.decls)+len(c.blankImports) > 0 || types.Identical(c.info.TypeOf(x), errorType) {
		return "", nil
	}
	for {
		sel, ok := ast.Unparen(x).(*ast.SelectorExpr)
		if !ok {
			break
		}
		s := c.info.Selections[sel]
		if s == nil || s.Kind() != types.FieldVal {
			return "", nil
		}
		x, fields = sel.X, append(fieldPath(s), fields...)
	}
	if e := c.variableOf(x); e != nil && n.bound[e.key()] {
		return e.key(), fields
	}
	return "", nil
}

// fieldPath names the fields that a selection goes through, embedded ones included.
func fieldPath(s *types.Selection) []string {
	var names []string
	t := s.Recv()
	for _, i := range s.Index() {
		field := pointee(t.Underlying()).Underlying().(*types.Struct).Field(i)
		names, t = append(names, field.Name()), field.Type()
	}
	return names
}
