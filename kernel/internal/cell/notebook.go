package cell

import (
	"cmp"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"
)

// Config is what a notebook needs to know of the Go installation.
type Config struct {
	Fset      *token.FileSet   // the one that the importers use
	GoVersion string           // such as "go1.26"
	Packages  func() []Package // those that need no import
}

// A Notebook holds what cells have declared. Prepare, Commit and Forget must be
// called one at a time; the other methods may be called at any moment.
type Notebook struct {
	config  Config
	pkg     *types.Package
	types   map[*types.TypeName]*entity // every version
	leaves  map[*types.Func]bool
	exposed map[string]bool // the slots that code other than a cell's statements may change

	// What the worker has.
	bound     map[string]bool      // by key, the variables that it can show
	announced map[string]string    // by layout, the key of the type that its values have
	held      map[string][]*entity // by slot, what the function values in a variable use
	blanks    []string             // the packages imported for their effects
	unloaded  []string             // those of them that it lacks

	mu       sync.Mutex
	scope    *scope
	builtins map[string]builtin
	unset    map[string]string  // by slot, why a variable has no value; "" if it has one
	compiled map[string]*entity // the latest of each id
}

// NewNotebook returns a notebook in which nothing is declared.
func NewNotebook(config Config) *Notebook {
	return &Notebook{
		config: config, pkg: types.NewPackage("main", "main"), scope: newScope(),
		types: map[*types.TypeName]*entity{}, leaves: map[*types.Func]bool{}, exposed: map[string]bool{}, bound: map[string]bool{}, held: map[string][]*entity{},
		announced: map[string]string{}, unset: map[string]string{}, compiled: map[string]*entity{},
	}
}

func (n *Notebook) newChecker(importer types.Importer, pkg *types.Package, cell *parsed) (*checker, error) {
	context, err := importer.Import("context")
	if err != nil {
		return nil, err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.builtins == nil {
		n.builtins = predeclare(n.pkg, context)
		for _, b := range n.builtins {
			n.pkg.Scope().Insert(b.obj) // which sets its parent, once
		}
	}
	return &checker{
		config: n.config, importer: importer, imported: map[string]importResult{}, pkg: pkg, builtins: n.builtins, leaves: n.leaves,
		cell: cell, before: n.scope.clone(), broken: map[*piece]Problem{},
	}, nil
}

// Prepare checks a cell and says how to run it. It changes nothing: see
// [Notebook.Commit]. The label, such as "In[3]", names the cell in positions.
// If the fault is the cell's, the error is an [*Error].
func (n *Notebook) Prepare(importer types.Importer, label, code string) (*Plan, error) {
	return n.prepare(importer, newSource(label, code))
}

func (n *Notebook) prepare(importer types.Importer, src *source, forced ...string) (*Plan, error) {
	cell, problems := parse(n.config.Fset, src)
	if len(problems) > 0 {
		return nil, failure(problems...)
	}
	c, err := n.newChecker(importer, n.pkg, cell)
	if err != nil {
		return nil, err
	}
	if err := c.check(forced...); err != nil {
		return nil, err
	}
	if problems := c.cellProblems(n.whyUnset); len(problems) > 0 {
		return nil, failure(problems...)
	}
	return n.plan(c)
}

// whyUnset says why e has no value, if it is a variable without one.
func (n *Notebook) whyUnset(e *entity) string {
	if e.variable == nil {
		return ""
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.unset[e.variable.slot]
}

// Commit makes the declarations of a plan the notebook's, once its unit has
// run. bound lists the keys that the run gave to rt.Bind: a variable whose
// statement was not reached is not declared. The notes tell of earlier
// declarations and values that the cell has left behind.
func (n *Notebook) Commit(plan *Plan, bound []string) (notes []string) {
	before := n.scope
	n.blanks = append(n.blanks, plan.blanks...)
	if plan.Unit != nil {
		n.unloaded = nil
	}
	maps.Copy(n.announced, plan.announced)
	maps.Copy(n.held, plan.held)
	restored := n.settleVariables(plan, bound)
	n.adopt(plan)
	if len(restored) > 0 {
		// Declarations were checked with the variables that never came to be.
		if again, err := n.prepare(plan.importer, &source{}, restored...); err == nil {
			n.adopt(again)
		}
	}
	maps.DeleteFunc(plan.broken, func(p *piece, _ Problem) bool { _, stale := n.scope.stale[p]; return !stale })
	return append(staleNotes(plan.broken), n.heldNotes(before)...)
}

func (n *Notebook) adopt(plan *Plan) {
	maps.Copy(n.types, plan.types)
	maps.Copy(n.exposed, plan.exposed)
	n.mu.Lock()
	defer n.mu.Unlock()
	n.scope = plan.scope
}

// settleVariables records which variables of a plan got a value. It gives the
// names of the others their earlier meaning back, and returns those that had one.
func (n *Notebook) settleVariables(plan *Plan, bound []string) (restored []string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	reached := map[string]*entity{}
	for _, e := range plan.variables {
		if _, known := n.unset[e.variable.slot]; !known {
			n.unset[e.variable.slot] = plan.label + " ended before it was given a value"
		}
		if slices.Contains(bound, e.key()) {
			reached[e.name], n.bound[e.key()], n.unset[e.variable.slot] = e, true, ""
		}
	}
	for _, e := range plan.variables {
		if kept := cmp.Or(reached[e.name], n.scope.names[e.name]); kept != nil && !kept.sameMeaning(plan.scope.names[e.name]) {
			plan.scope.names[e.name], restored = kept, append(restored, e.name)
		}
	}
	return restored
}

// Forget records that the worker is gone, and returns the names of the
// variables that went with it. Declarations stay.
func (n *Notebook) Forget() (lost []string) {
	for _, name := range n.Names() {
		if name.Kind == "var" {
			lost = append(lost, name.Name)
		}
	}
	clear(n.bound)
	clear(n.announced)
	n.unloaded = slices.Compact(slices.Sorted(slices.Values(n.blanks)))
	n.mu.Lock()
	defer n.mu.Unlock()
	for slot := range n.unset {
		n.unset[slot] = "it was lost with the worker: run its cell again"
	}
	return lost
}

// A Name is something that the notebook has declared.
type Name struct {
	Name string
	Kind string // "var", "const", "type" or "func"
	Type string // for a type, what it is defined as
}

// Names lists the declarations, and the variables that have a value, by name.
func (n *Notebook) Names() []Name {
	n.mu.Lock()
	s := n.scope
	n.mu.Unlock()
	qualify := func(pkg *types.Package) string {
		if pkg == n.pkg {
			return ""
		}
		return pkg.Name()
	}
	var names []Name
	for _, name := range slices.Sorted(maps.Keys(s.names)) {
		e := s.names[name]
		kind, _, _ := strings.Cut(types.ObjectString(e.obj, nil), " ")
		t := e.obj.Type()
		if e.isType() {
			t = t.Underlying()
		}
		if n.whyUnset(e) == "" {
			names = append(names, Name{name, kind, types.TypeString(t, qualify)})
		}
	}
	return names
}
