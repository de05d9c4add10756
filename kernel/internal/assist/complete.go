package assist

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

const (
	maxMatches   = 1000
	maxSignature = 120 // characters
)

// Complete lists what can be typed at a byte offset of code: names in scope,
// packages, fields and methods, the keys of a struct literal, and inside a
// string, import paths or files.
func (n Notebook) Complete(code string, offset int) frontend.Completion {
	start, end := wordAround(code, offset)
	var offers []frontend.Match
	switch l := lookBack(code[:offset]); {
	case l.comment, l.quoted && l.last.kind == token.CHAR:
	case l.quoted && slices.Contains(l.open, token.IMPORT):
		start, offers = l.last.start+1, n.importPaths()
	case l.quoted:
		return n.CompleteFile(code[l.last.start+1:offset], offset)
	case l.last.kind == token.FLOAT && l.last.start+len(l.last.text) == offset, startsWithDigit(code[start:offset]):
	default:
		offers = n.names(code[:start], code[end:])
	}
	return frontend.Completion{Start: start, End: offset, Matches: matching(offers, code[start:offset])}
}

// matching keeps the first offer of each text that begins with prefix; in any case, if none does in its own.
func matching(offers []frontend.Match, prefix string) []frontend.Match {
	var exact, loose []frontend.Match
	seen := map[string]bool{placeholder: true}
	for _, m := range offers {
		switch {
		case seen[m.Text]:
		case strings.HasPrefix(m.Text, prefix):
			exact = append(exact, m)
		case strings.HasPrefix(strings.ToLower(m.Text), strings.ToLower(prefix)):
			loose = append(loose, m)
		}
		seen[m.Text] = true
	}
	if len(exact) == 0 {
		exact = loose
	}
	return exact[:min(len(exact), maxMatches)]
}

func (n Notebook) importPaths() (offers []frontend.Match) {
	if view, err := n.Analyze(""); err == nil {
		for _, p := range view.Packages() {
			offers = append(offers, frontend.Match{Text: p.Path, Kind: "module"})
		}
	}
	return offers
}

// CompleteFile lists the files that continue a path which is typed up to a byte offset.
func (n Notebook) CompleteFile(path string, offset int) frontend.Completion {
	var offers []frontend.Match
	dir, prefix := filepath.Split(path)
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(cmp.Or(n.Dir, "."), dir)
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if name[0] == '.' && prefix == "" || strings.ContainsAny(name, "\"`\\\n") {
			continue
		}
		if entry.IsDir() {
			name += "/"
		}
		offers = append(offers, frontend.Match{Text: name, Kind: "path"})
	}
	return frontend.Completion{Start: offset - len(prefix), End: offset, Matches: matching(offers, prefix)}
}

func (n Notebook) names(before, after string) []frontend.Match {
	selecting := lookBack(before).last.kind == token.PERIOD
	var fallback []frontend.Match
	for s := range n.sites(repairs(before+placeholder, after), len(before)+len(placeholder)) {
		name, parsed := node[*ast.Ident](s, 0)
		switch {
		case selecting:
			if selector, ok := node[*ast.SelectorExpr](s, 1); ok {
				if offers := s.selections(selector.X); len(offers) > 0 {
					return offers
				}
			}
		case parsed:
			keys, onlyKeys := s.keys(name)
			if onlyKeys {
				return keys
			}
			return append(keys, s.inScope()...)
		default:
			fallback = s.inScope()
		}
	}
	return fallback
}

// selections lists what can follow x and a dot.
func (s site) selections(x ast.Expr) []frontend.Match {
	var objects []types.Object
	if imported := s.packageNamed(x); imported != nil {
		for _, name := range imported.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, imported.Scope().Lookup(name))
			}
		}
	} else if t := s.typeOf(x); t != nil {
		objects = members(t)
		if s.Info.Types[x].IsType() {
			objects = slices.DeleteFunc(objects, func(o types.Object) bool { _, isField := o.(*types.Var); return isField })
		}
		slices.SortFunc(objects, func(a, b types.Object) int { return strings.Compare(a.Name(), b.Name()) })
	}
	return offer(objects)
}

// packageNamed returns the package that x names, be it imported or not, or nil.
func (s site) packageNamed(x ast.Expr) *types.Package {
	name, ok := x.(*ast.Ident)
	if !ok {
		return nil
	}
	switch obj := s.Info.ObjectOf(name).(type) {
	case *types.PkgName:
		return obj.Imported()
	case nil:
		for _, p := range s.Packages() {
			if p.Name == name.Name {
				imported, _ := s.Import(p.Path)
				return imported
			}
		}
	}
	return nil
}

// keys lists the unused fields of the struct literal in which name is, or may
// become, a key. Only reports that nothing else can stand there.
func (s site) keys(name *ast.Ident) (offers []frontend.Match, only bool) {
	literal, ok := node[*ast.CompositeLit](s, 1)
	if pair, inPair := node[*ast.KeyValueExpr](s, 1); inPair && pair.Key == name {
		literal, ok = node[*ast.CompositeLit](s, 2)
	}
	if !ok || literal.Type == name || s.typeOf(literal) == nil {
		return nil, false
	}
	structure, ok := deref(s.typeOf(literal)).Underlying().(*types.Struct)
	if !ok {
		return nil, false
	}
	used := map[string]bool{}
	for _, element := range literal.Elts {
		if pair, keyed := element.(*ast.KeyValueExpr); keyed {
			used[types.ExprString(pair.Key)] = true
		} else if element.Pos() < name.Pos() {
			return nil, false
		}
	}
	unused := slices.DeleteFunc(slices.Collect(structure.Fields()), func(f *types.Var) bool { return used[f.Name()] || !isVisible(f) })
	return offer(unused), len(used) > 0
}

// inScope lists names from the innermost scope outwards, then packages, then keywords.
func (s site) inScope() []frontend.Match {
	var objects []types.Object
	for scope := s.Scope(s.offset); scope != nil; scope = scope.Parent() {
		local := scope != types.Universe && scope != s.Package.Scope() && scope.Parent() != s.Package.Scope()
		for _, name := range scope.Names() {
			if declaring, obj := scope.LookupParent(name, s.pos); local && declaring == scope {
				objects = append(objects, obj)
			} else if !local && name != "_" {
				objects = append(objects, scope.Lookup(name))
			}
		}
	}
	offers := offer(objects)
	for _, p := range s.Packages() {
		offers = append(offers, frontend.Match{Text: p.Name, Kind: "module", Signature: p.Path})
	}
	for keyword := token.BREAK; keyword <= token.VAR; keyword++ {
		offers = append(offers, frontend.Match{Text: keyword.String(), Kind: "keyword"})
	}
	return offers
}

func offer[T types.Object](objects []T) (offers []frontend.Match) {
	for _, obj := range objects {
		kind, signature := classify(obj)
		if runes := []rune(signature); len(runes) > maxSignature {
			signature = string(runes[:maxSignature]) + "…"
		}
		offers = append(offers, frontend.Match{Text: obj.Name(), Kind: kind, Signature: signature})
	}
	return offers
}

func classify(obj types.Object) (kind, signature string) {
	if obj.Type() != types.Typ[types.Invalid] {
		signature = types.TypeString(obj.Type(), qualify)
	}
	switch obj := obj.(type) {
	case *types.PkgName:
		return "module", obj.Imported().Path()
	case *types.Func, *types.Builtin:
		return "function", signature
	case *types.TypeName:
		return "type", ""
	case *types.Const, *types.Nil:
		return "constant", signature
	case *types.Var:
		if obj.IsField() {
			return "property", signature
		}
	}
	return "variable", signature
}
