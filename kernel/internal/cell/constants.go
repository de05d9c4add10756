package cell

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxLifted caps the constants that a cell passes as data. A table of numbers
// compiles much faster as constants.
const maxLifted = 256

// liftConstants replaces the constants of the statements by variables that Run
// fills from its arguments. It returns their declarations and those arguments.
func (r *rewriter) liftConstants() (declarations string, args []string) {
	var b strings.Builder
	walk(r.piece.node, func(n ast.Node, above []ast.Node) bool {
		if s, ok := n.(ast.Stmt); ok && genDecl(s, token.CONST) != nil || is[*ast.ArrayType](n) {
			return false
		}
		if literal, ok := n.(*ast.CompositeLit); ok && len(literal.Elts) > maxLifted/2 {
			return false
		}
		x, ok := n.(ast.Expr)
		if !ok || r.info.Types[x].Value == nil {
			return true
		}
		t := r.info.Types[x].Type
		if x == r.cell.last() {
			t = types.Default(t)
		}
		arg, decode, ok := encode(r.info.Types[x].Value, t)
		if ok && len(args) < maxLifted && r.canSpell(t) && !r.mentionsVariable(x) && !r.staysConstant(x, above) {
			name, value := generated("c%d", len(args)), generated("args[%d]", len(args))
			if decode != "" {
				value = r.rt(decode) + "(" + value + ")"
			}
			fmt.Fprintf(&b, "%s := %s(%s)\n", name, r.spell(t), value)
			args = append(args, arg)
			r.replaced[x] = func() string {
				if ends := r.lineEnds(x); ends != "" {
					return "(" + ends + name + ")"
				}
				return " " + name + " " // a literal may touch a keyword
			}
		}
		return false
	})
	return b.String(), args
}

// encode returns a constant as text, and the function of package rt that reads it.
func encode(v constant.Value, t types.Type) (text, decode string, ok bool) {
	basic, ok := t.Underlying().(*types.Basic)
	if !ok {
		return "", "", false
	}
	switch info := basic.Info(); {
	case info&types.IsString != 0 && v.Kind() == constant.String:
		return constant.StringVal(v), "", true
	case info&types.IsBoolean != 0:
		return v.String(), "Bool", true
	case info&types.IsUnsigned != 0:
		n, exact := constant.Uint64Val(constant.ToInt(v))
		return strconv.FormatUint(n, 10), "Uint", exact
	case info&types.IsInteger != 0:
		n, exact := constant.Int64Val(constant.ToInt(v))
		return strconv.FormatInt(n, 10), "Int", exact
	case info&types.IsFloat != 0:
		f, _ := constant.Float64Val(constant.ToFloat(v))
		if basic.Kind() == types.Float32 {
			single, _ := constant.Float32Val(constant.ToFloat(v))
			f = float64(single)
		}
		if f == 0 {
			f = 0 // a constant that underflows has no sign
		}
		return strconv.FormatFloat(f, 'g', -1, 64), "Float", !math.IsInf(f, 0)
	}
	return "", "", false
}

// mentionsVariable reports whether a constant, such as len(array), may be the only use of a variable.
func (c *checker) mentionsVariable(x ast.Expr) bool {
	for id := range nodes[*ast.Ident](x) {
		if is[*types.Var](c.info.Uses[id]) {
			return true
		}
	}
	return false
}

// staysConstant reports whether Go demands a constant for x, or whether x is in
// code that repeats and the compiler makes faster code for knowing it.
func (c *checker) staysConstant(x ast.Expr, above []ast.Node) bool {
	parent := above[len(above)-1]
	if pair, ok := parent.(*ast.KeyValueExpr); ok && pair.Key == x {
		literal := above[len(above)-2].(*ast.CompositeLit)
		if !is[*types.Map](pointee(c.info.TypeOf(literal).Underlying()).Underlying()) {
			return true
		}
	}
	if c.repetitions(above) <= fewRepetitions {
		return false
	}
	tv := c.info.Types[x]
	info := tv.Type.Underlying().(*types.Basic).Info()
	operator, second := operatorOf(parent, x)
	if info&types.IsFloat != 0 {
		f, _ := constant.Float64Val(tv.Value)
		fraction, _ := math.Frexp(math.Abs(f))
		return second && operator == token.QUO && fraction == 0.5 // becomes a multiplication
	}
	if info&types.IsInteger == 0 {
		return false
	}
	switch operator {
	case token.QUO, token.REM, token.SHL, token.SHR:
		return second
	case token.EQL, token.NEQ:
		return constant.Sign(tv.Value) == 0
	}
	return is[*ast.CaseClause](parent) || c.shapesIndexing(x, above)
}

// fewRepetitions is how often code can run without a slower division or a bounds check being felt.
const fewRepetitions = 1e5

// repetitions estimates how often the code below some nodes runs. It is infinite if the source does not tell.
func (c *checker) repetitions(above []ast.Node) float64 {
	total := 1.0
	for _, n := range above {
		var limit ast.Expr
		switch n := n.(type) {
		case *ast.FuncLit:
		case *ast.RangeStmt:
			limit = n.X
		case *ast.ForStmt:
			if cond, ok := n.Cond.(*ast.BinaryExpr); ok && (cond.Op == token.LSS || cond.Op == token.LEQ) && is[*ast.IncDecStmt](n.Post) {
				limit = cond.Y
			}
		default:
			continue
		}
		if literal, ok := limit.(*ast.CompositeLit); ok {
			total *= float64(1 + len(literal.Elts))
		} else if v := c.info.Types[limit].Value; v != nil && v.Kind() == constant.Int {
			count, _ := constant.Float64Val(v)
			total *= max(count, 1)
		} else {
			return math.Inf(1)
		}
	}
	return total
}

// operatorOf returns the operator that parent applies to x, and whether x is its second operand.
func operatorOf(parent ast.Node, x ast.Expr) (token.Token, bool) {
	switch p := parent.(type) {
	case *ast.BinaryExpr:
		return p.Op, p.Y == x
	case *ast.AssignStmt:
		if token.ADD_ASSIGN <= p.Tok && p.Tok <= token.AND_NOT_ASSIGN {
			return p.Tok - token.ADD_ASSIGN + token.ADD, true
		}
	}
	return token.ILLEGAL, false
}

// shapesIndexing reports whether an integer lets the compiler drop bounds
// checks or allocations: it is in an index or a size, or is a loop's 0 or 1.
func (c *checker) shapesIndexing(x ast.Expr, above []ast.Node) bool {
	inner := ast.Node(x)
	for _, n := range slices.Backward(above) {
		switch n := n.(type) {
		case *ast.IndexExpr:
			return n.Index == inner && !is[*types.Map](c.info.TypeOf(n.X).Underlying())
		case *ast.SliceExpr:
			return true
		case *ast.CallExpr:
			return c.callee(n) == types.Universe.Lookup("make")
		case *ast.ForStmt:
			value, _ := constant.Int64Val(constant.ToInt(c.info.Types[x].Value))
			return value == 0 || value == 1
		case *ast.BinaryExpr, *ast.ParenExpr, *ast.AssignStmt:
			inner = n
		default:
			return false
		}
	}
	return false
}
