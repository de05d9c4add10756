package cell

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// An entity is one version of a variable, constant, type, function or method,
// or the statements of a cell. It does not change once its cell is prepared.
type entity struct {
	name    string
	obj     types.Object // nil for statements
	piece   *piece       // nil for a variable
	code    code
	methods []*entity

	variable *variable

	ownHash, deepHash string // remembered by id and key
}

// variable is what an entity has in addition if it is one.
type variable struct {
	slot    string          // names its memory: the same for the same name and layout
	uses    map[string]bool // the notebook's types that its type mentions
	shadows bool            // its cell used the name for a package or for something predeclared
	hidden  bool            // its type cannot be written down, so code is an expression that points to it
	doc     string
}

// code is generated text with holes for the names that a unit decides.
// A hole stands between NUL bytes, which no Go source has.
type code struct {
	text      string
	refs      []*entity         // hole "7" refers to refs[7]
	imports   map[string]string // local name by path
	callbacks []*entity         // the functions that it uses as values
	places    []token.Pos       // where the statements start
}

// The holes that do not refer to another entity.
const (
	idHole       = "\x00id\x00"
	callbackHole = "\x00callback\x00" // an interrupt check, if the unit uses the function as a value
	keyHole      = "\x00key\x00"
)

func hash(parts ...string) string {
	h := sha256.New()
	for _, part := range parts {
		_, _ = fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(h.Sum(nil)[:8])
}

// id is a hash of the entity's own code.
func (e *entity) id() string {
	if e.ownHash == "" {
		parts := []string{e.name, e.code.text}
		if e.variable != nil {
			parts = append(parts, e.variable.slot)
		}
		for _, ref := range e.code.refs {
			parts = append(parts, ref.name, hash(ref.code.text))
		}
		e.ownHash = hash(parts...)
	}
	return e.ownHash
}

// key is a hash of all the code that the entity reaches. Entities with one key are interchangeable.
func (e *entity) key() string {
	if e.deepHash == "" {
		ids := map[string]bool{}
		for _, reached := range closure(e) {
			ids[reached.id()] = true
		}
		e.deepHash = hash(e.id(), strings.Join(slices.Sorted(maps.Keys(ids)), ""))
	}
	return e.deepHash
}

// closure returns the roots and all that they refer to, in an order that their code decides.
func closure(roots ...*entity) []*entity {
	var all []*entity
	seen := map[*entity]bool{}
	var visit func([]*entity)
	visit = func(entities []*entity) {
		for _, e := range entities {
			if !seen[e] {
				seen[e] = true
				all = append(all, e)
				visit(e.code.refs)
				visit(e.methods)
			}
		}
	}
	visit(roots)
	return all
}

func (e *entity) isType() bool { return is[*types.TypeName](e.obj) }

// A scope is what a notebook has declared. It does not change once it is in use.
type scope struct {
	names   map[string]*entity
	methods map[string][]*piece // by the name of their type, stale ones included
	imports map[string]string   // the paths that cells have imported, by name
	dots    []string
	// stale holds the declarations that do not compile with what was redefined,
	// and why. A stale method is left out; anything else keeps its last version.
	stale map[*piece]Problem
}

func newScope() *scope {
	return &scope{names: map[string]*entity{}, methods: map[string][]*piece{}, imports: map[string]string{}, stale: map[*piece]Problem{}}
}

func (s *scope) clone() *scope {
	return &scope{maps.Clone(s.names), maps.Clone(s.methods), maps.Clone(s.imports), slices.Clip(s.dots), maps.Clone(s.stale)}
}

// affected returns the names whose meaning depends on the changed ones, and those.
func (s *scope) affected(changed map[string]bool) map[string]bool {
	users := map[string][]string{}
	add := func(user string, uses map[string]bool) {
		for name := range uses {
			users[name] = append(users[name], user)
		}
	}
	for name, e := range s.names {
		if e.variable != nil {
			add(name, e.variable.uses)
			continue
		}
		add(name, e.piece.uses)
		for _, method := range s.methods[name] {
			add(name, method.uses)
		}
	}
	all := map[string]bool{}
	for queue := slices.Collect(maps.Keys(changed)); len(queue) > 0; queue = queue[1:] {
		if name := queue[0]; !all[name] {
			all[name] = true
			queue = append(queue, users[name]...)
			if e := s.names[name]; e != nil && e.piece != nil && !changed[name] {
				queue = append(queue, e.piece.names()...) // the constants of a group go together
			}
		}
	}
	return all
}
