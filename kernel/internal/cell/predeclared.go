package cell

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// runtimePath is the package that generated code calls.
const runtimePath = "github.com/inexactlab/inexact/kernel/internal/rt"

// Go has no overloading, so a call of must with an error alone, or with two
// values before it, is renamed to one of these. They are as long as "must",
// which keeps positions right, and no cell can spell them.
const (
	mustNone = "mus\x01"
	mustTwo  = "mus\x02"
)

var mustNames = strings.NewReplacer(mustNone, "must", mustTwo, "must")

var errorType = types.Universe.Lookup("error").Type()

// A builtin is a name that cells have without declaring it.
type builtin struct {
	obj  types.Object
	code string // what follows "rt." in generated code
	doc  string
}

func predeclare(pkg, context *types.Package) map[string]builtin {
	param := func(name string, t types.Type) *types.Var { return types.NewParam(token.NoPos, pkg, name, t) }
	anyType := types.Universe.Lookup("any").Type()
	must := func(name string, typeNames ...string) types.Object {
		var typeParams []*types.TypeParam
		var params, results []*types.Var
		for _, typeName := range typeNames {
			t := types.NewTypeParam(types.NewTypeName(token.NoPos, pkg, typeName, nil), anyType)
			typeParams = append(typeParams, t)
			params, results = append(params, param("value", t)), append(results, param("", t))
		}
		in := types.NewTuple(append(params, param("err", errorType))...)
		return types.NewFunc(token.NoPos, pkg, name, types.NewSignatureType(nil, nil, typeParams, in, types.NewTuple(results...), false))
	}
	display := types.NewSignatureType(nil, nil, nil, types.NewTuple(param("values", types.NewSlice(anyType))), nil, true)
	const mustDoc = "must returns the values before err, or ends the cell with err if it is not nil."
	return map[string]builtin{
		"ctx": {
			types.NewVar(token.NoPos, pkg, "ctx", context.Scope().Lookup("Context").Type()), "Context()",
			"ctx is the context of the running cell. An interrupt cancels it.",
		},
		"display": {
			types.NewFunc(token.NoPos, pkg, "display", display), "Display",
			"display shows each value as it would be shown at the end of a cell.",
		},
		"must":   {must("must", "T"), "Must", mustDoc},
		mustNone: {must(mustNone), "Raise", mustDoc},
		mustTwo:  {must(mustTwo, "T", "U"), "Must2", mustDoc},
	}
}

// builtin returns the predeclared name that obj is, if it is one.
func (c *checker) builtin(obj types.Object) (builtin, bool) {
	if obj == nil {
		return builtin{}, false
	}
	b := c.builtins[obj.Name()]
	return b, b.obj == obj
}

// overloadMust renames the calls of must that need another form, and reports whether there were any.
func (c *checker) overloadMust() bool {
	renamed := false
	for _, p := range c.cell.pieces() {
		for call := range nodes[*ast.CallExpr](p.node) {
			id, _ := call.Fun.(*ast.Ident)
			if id == nil || c.info.Uses[id] != c.builtins["must"].obj || len(call.Args) == 0 {
				continue
			}
			values := len(call.Args)
			first := c.info.TypeOf(call.Args[0])
			if tuple, ok := first.(*types.Tuple); ok {
				values = tuple.Len()
			}
			switch {
			case values == 1 && first != nil && first != types.Typ[types.Invalid] && types.AssignableTo(first, errorType):
				id.Name, renamed = mustNone, true
			case values == 3:
				id.Name, renamed = mustTwo, true
			}
		}
	}
	return renamed
}
