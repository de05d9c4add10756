package assist

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/doc/comment"
	"go/format"
	"go/parser"
	"go/printer"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A declaration is what the source says about a name.
type declaration struct {
	doc     string
	outline string // a type with its exported fields and their comments, or a built-in's signature
	source  string // a function with its body
}

// declaration reads only the file that the export data names, so it needs no cache.
func (e explainer) declaration(obj types.Object) declaration {
	switch obj.Pkg() {
	case nil:
		return read(filepath.Join(e.dir("builtin"), "builtin.go"), obj.Name(), 0)
	case types.Unsafe:
		return read(filepath.Join(e.dir("unsafe"), "unsafe.go"), obj.Name(), 0)
	}
	if isOwn(obj.Pkg()) {
		return declaration{doc: layOut(e.Doc(obj))}
	}
	position := e.Fset.Position(obj.Pos())
	return read(filepath.Join(e.dir(obj.Pkg().Path()), filepath.Base(position.Filename)), obj.Name(), position.Line)
}

// dir returns the directory of a package. One that the index lacks, such as an
// internal package, is sought beside its nearest relative, or else in the standard library.
func (e explainer) dir(path string) string {
	var root, dir string
	for _, p := range e.Packages() {
		if p.Path == "fmt" && dir == "" {
			dir = filepath.Join(filepath.Dir(p.Dir), path)
		}
		if rest, ok := strings.CutPrefix(path+"/", p.Path+"/"); ok && p.Dir != "" && len(p.Path) > len(root) {
			root, dir = p.Path, filepath.Join(p.Dir, rest)
		}
	}
	return dir
}

// read finds the declaration of name on a line of a file; on any line, if that is 0.
func read(path, name string, line int) (found declaration) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, path, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return found
	}
	isWanted := func(id *ast.Ident) bool {
		return id.Name == name && (line == 0 || fset.Position(id.Pos()).Line == line)
	}
	var group *ast.CommentGroup // of the declaration around a spec
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.GenDecl:
			group = n.Doc
		case *ast.FuncDecl:
			if isWanted(n.Name) {
				found.doc, n.Doc = firstDoc(n.Doc), nil
				found.source = render(fset, &printer.CommentedNode{Node: n, Comments: file.Comments})
				found.outline = found.source
				return found
			}
		case *ast.TypeSpec:
			if isWanted(n.Name) {
				return declaration{doc: firstDoc(n.Doc, n.Comment, group), outline: outline(fset, n)}
			}
		case *ast.ValueSpec:
			if slices.ContainsFunc(n.Names, isWanted) {
				return declaration{doc: paragraphs(firstDoc(group), firstDoc(n.Doc, n.Comment))}
			}
		case *ast.Field:
			if line != 0 && slices.ContainsFunc(n.Names, isWanted) {
				return declaration{doc: firstDoc(n.Doc, n.Comment)}
			}
		}
	}
	return found
}

func outline(fset *token.FileSet, spec *ast.TypeSpec) string {
	spec.Doc, spec.Comment = nil, nil
	decl := &ast.GenDecl{TokPos: spec.Pos(), Tok: token.TYPE, Specs: []ast.Spec{spec}}
	if spec.Name.IsExported() {
		ast.FileExports(&ast.File{Decls: []ast.Decl{decl}})
	}
	return render(fset, decl)
}

func render(fset *token.FileSet, node any) string {
	var text strings.Builder
	if err := format.Node(&text, fset, node); err != nil {
		return ""
	}
	return strings.ReplaceAll(text.String(), "\t", "    ")
}

func firstDoc(groups ...*ast.CommentGroup) string { return layOut(cmp.Or(groups...).Text()) }

// layOut wraps a doc comment as go doc does.
func layOut(text string) string {
	p := comment.Parser{
		LookupSym:     func(_, _ string) bool { return true },
		LookupPackage: func(name string) (string, bool) { return name, len(name) > 2 },
	}
	return strings.TrimRight(string((&comment.Printer{TextCodePrefix: "    "}).Text(p.Parse(text))), "\n")
}

// explainPackage returns the longest package comment, since a file may begin with a note of its own.
func (e explainer) explainPackage(path string) string {
	if !fs.ValidPath(path) {
		return ""
	}
	dir := e.dir(path)
	entries, _ := os.ReadDir(dir)
	var name, doc string
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") || strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, entry.Name()), nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && file.Name.Name != "main" && len(file.Doc.Text()) >= len(doc) {
			name, doc = file.Name.Name, file.Doc.Text()
		}
	}
	if name == "" {
		return ""
	}
	return paragraphs(fmt.Sprintf("package %s // import %q", name, path), layOut(doc))
}
