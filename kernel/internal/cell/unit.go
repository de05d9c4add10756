package cell

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/relabel"
)

// generatedFile is the file name of the code that stands for no line of a cell.
const generatedFile = "generated.go"

// A Unit is a package main to be compiled with that import path, passed through
// [relabel.Archive] and linked as a plugin. It has a func Run(args []string).
type Unit struct {
	Path   string // names the plugin: a hash of Source
	Source []byte
}

// An assembler puts entities together into a unit.
type assembler struct {
	writer
	entities  []*entity         // one of each key, in the order of the keys
	callbacks map[string]bool   // the keys of the functions that are used as values
	owners    map[string]string // by slot, the key of the variable that declares the memory
}

// assemble makes the unit that runs the statements. It announces the given
// types to the worker, and has an import for each blank path.
func assemble(statements *entity, entities, announced []*entity, blankImports []string) *Unit {
	a := &assembler{owners: map[string]string{}, callbacks: map[string]bool{}}
	byKey := map[string]*entity{}
	for _, e := range entities {
		byKey[e.key()] = e
		for _, f := range e.code.callbacks {
			a.callbacks[f.key()] = true
		}
	}
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		a.entities = append(a.entities, byKey[key])
	}
	for _, e := range entities { // the statements' own come first, and get the direct access
		if e.variable != nil && a.owners[e.variable.slot] == "" {
			a.owners[e.variable.slot] = e.key()
		}
	}
	var body strings.Builder
	for _, e := range a.entities {
		if e != statements {
			fmt.Fprintf(&body, "//line %s:1\n%s\n", generatedFile, a.declaration(e))
		}
	}
	fmt.Fprintf(&body, "//line %s:1\nfunc %s(%s []string) {\n", generatedFile, relabel.Entry, generated("args"))
	for _, e := range announced {
		fmt.Fprintf(&body, "%s(%q, (*%s)(nil))\n", a.rt("Announce"), layout(e.obj.Type()), a.name(e))
	}
	body.WriteString(a.fill(statements) + "}\n")

	var source strings.Builder
	source.WriteString("package main\n")
	for _, path := range slices.Sorted(maps.Keys(a.imports)) {
		fmt.Fprintf(&source, "import %s %q\n", a.imports[path], path)
	}
	for _, path := range blankImports {
		fmt.Fprintf(&source, "import _ %q\n", path)
	}
	source.WriteString(body.String())
	return &Unit{Path: "cell" + hash(source.String()), Source: []byte(source.String())}
}

func (a *assembler) declaration(e *entity) string {
	switch {
	case e.variable == nil:
		return a.fill(e)
	case e.variable.hidden:
		return fmt.Sprintf("var %s = %s", a.name(e), a.fill(e))
	case a.isIndirect(e):
		return fmt.Sprintf("var %s = (*%s)(%s(&%s))", a.name(e), a.fill(e), a.member("unsafe", "unsafe", "Pointer"), slotName(e))
	}
	return fmt.Sprintf("var %s %s", slotName(e), a.fill(e))
}

func slotName(e *entity) string { return relabel.Shared(e.variable.slot) + e.name }

// isIndirect reports whether the unit reaches a variable through a pointer:
// its type cannot be written, or the memory is declared with another version of it.
func (a *assembler) isIndirect(e *entity) bool {
	return e.variable.hidden || a.owners[e.variable.slot] != e.key()
}

// name returns the identifier that declares an entity. Only a type's starts as
// its author's does, because that decides whether it is exported as an embedded field.
func (a *assembler) name(e *entity) string {
	if e.isType() {
		return e.name + relabel.Mark(e.key())
	}
	return relabel.Mark(e.key()) + e.name
}

func (a *assembler) reference(e *entity) string {
	switch {
	case e.variable == nil:
		return a.name(e)
	case a.isIndirect(e):
		return "(*" + a.name(e) + ")"
	}
	return slotName(e)
}

// fill returns the text of an entity with its holes filled, and imports what it needs.
func (a *assembler) fill(e *entity) string {
	parts := strings.Split(e.code.text, "\x00")
	for i := 1; i < len(parts); i += 2 {
		switch "\x00" + parts[i] + "\x00" {
		case idHole:
			parts[i] = e.id()
		case callbackHole:
			if parts[i] = ""; a.callbacks[e.key()] {
				parts[i] = a.rt("Check(); ")
			}
		case keyHole:
			parts[i] = e.key()
		default:
			n, _ := strconv.Atoi(parts[i])
			parts[i] = a.reference(e.code.refs[n])
		}
	}
	text := strings.Join(parts, "")
	if a.imports == nil {
		a.imports = map[string]string{}
	}
	for path, name := range e.code.imports {
		if strings.Contains(text, name) {
			a.imports[path] = name
		}
	}
	return text
}

// hasValues reports whether e is a type that can be the dynamic type of an interface value.
func (e *entity) hasValues() bool {
	named, ok := e.obj.(*types.TypeName)
	if !ok || named.IsAlias() {
		return false
	}
	return named.Type().(*types.Named).TypeParams().Len() == 0 && !types.IsInterface(named.Type())
}
