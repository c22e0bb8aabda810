package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A mutant replaces one passage of one file.
type mutant struct {
	// id depends on the package, the function, the line's text and the change. So it
	// outlasts edits to other lines, and moves between files.
	id       string
	file     string // from the module's root, with slashes
	line     int
	from, to int // the passage, as offsets
	with     string
	change   string // the line as it would read, or a name
	// scope is the function around the passage. It is zero outside any function.
	scope lines
}

// lines is a range of lines, with both ends.
type lines struct{ First, Last int }

func (m mutant) String() string { return fmt.Sprintf("%s %s:%d: %s", m.id, m.file, m.line, m.change) }

func (m mutant) apply(source []byte) []byte {
	return slices.Concat(source[:m.from], []byte(m.with), source[m.to:])
}

func digest(parts ...string) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(parts, "\x00"))))[:10]
}

// shuffled returns every mutant of a package, in an order that the seed decides.
// Each has its own rank, so new code only inserts mutants into the order.
func shuffled(dir string, seed uint64) ([]mutant, error) {
	pkg, err := build.ImportDir(dir, 0)
	if err != nil {
		return nil, err
	}
	var all []mutant
	for _, name := range pkg.GoFiles {
		source, err := os.ReadFile(path.Join(dir, name))
		if err != nil {
			return nil, err
		}
		found, err := mutantsOf(path.Join(dir, name), source)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	rank := map[string]string{}
	for _, m := range all {
		rank[m.id] = digest(m.id, strconv.FormatUint(seed, 10))
	}
	slices.SortFunc(all, func(a, b mutant) int { return cmp.Compare(rank[a.id], rank[b.id]) })
	return all, nil
}

// mutantsOf returns the mutants of a file. Some will not compile.
func mutantsOf(file string, source []byte) ([]mutant, error) {
	positions := token.NewFileSet()
	tree, err := parser.ParseFile(positions, file, source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil || ast.IsGenerated(tree) {
		return nil, err
	}
	var all []mutant
	repeats := map[string]int{}
	for _, decl := range tree.Decls {
		function, scope := "", lines{}
		if f, ok := decl.(*ast.FuncDecl); ok {
			function = string(source[positions.Position(f.Pos()).Offset:positions.Position(f.Name.End()).Offset])
			scope = lines{positions.Position(f.Pos()).Line, positions.Position(f.End()).Line}
		}
		ast.Inspect(decl, func(node ast.Node) bool {
			if onlyReportsErrors(node) {
				return false
			}
			for _, e := range editsOf(node) {
				at := positions.Position(e.from)
				m := mutant{file: file, line: at.Line, from: at.Offset, to: positions.Position(e.to).Offset, with: e.with, scope: scope}
				lineStart := at.Offset - (at.Column - 1)
				before, _, _ := strings.Cut(string(source[lineStart:]), "\n")
				after, _, _ := strings.Cut(string(m.apply(source)[lineStart:]), "\n")
				before, after = strings.TrimSpace(before), strings.TrimSpace(after)
				m.change = after + "    WAS    " + before
				key := digest(path.Dir(file), function, before, after)
				m.id = digest(key, strconv.Itoa(repeats[key]))
				repeats[key]++
				all = append(all, m)
			}
			return true
		})
	}
	return all, nil
}

// onlyReportsErrors picks out code whose mutants would say little: the wording of
// a message, and the passing on of an error.
func onlyReportsErrors(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.CallExpr:
		if f, ok := n.Fun.(*ast.SelectorExpr); ok {
			return isName(f.X, "fmt") && f.Sel.Name == "Errorf"
		}
	case *ast.BinaryExpr:
		return n.Op == token.NEQ && isName(n.X, "err") && isName(n.Y, "nil")
	}
	return false
}

func isName(e ast.Expr, name string) bool {
	ident, ok := e.(*ast.Ident)
	return ok && ident.Name == name
}

type edit struct {
	from, to token.Pos
	with     string
}

var (
	operatorSwaps = map[token.Token][]string{
		token.ADD: {"-"}, token.SUB: {"+"}, token.MUL: {"/"}, token.QUO: {"*"}, token.REM: {"/"}, token.SHL: {">>"}, token.SHR: {"<<"},
		token.ADD_ASSIGN: {"-="}, token.SUB_ASSIGN: {"+="}, token.MUL_ASSIGN: {"/="}, token.QUO_ASSIGN: {"*="}, token.INC: {"--"}, token.DEC: {"++"},
		token.LSS: {"<=", ">="}, token.LEQ: {"<", ">"}, token.GTR: {">=", "<="}, token.GEQ: {">", "<"},
		token.EQL: {"!="}, token.NEQ: {"=="}, token.LAND: {"||"}, token.LOR: {"&&"},
	}
	// The oracle's arithmetic, and math/big's, is done by methods.
	callSwaps = map[string]string{
		"min": "max", "max": "min", "Min": "Max", "Max": "Min", "larger": "smaller", "smaller": "larger",
		"add": "sub", "sub": "add", "mul": "quo", "quo": "mul", "Add": "Sub", "Sub": "Add", "Mul": "Quo", "Quo": "Mul",
		"Sqrt": "Abs", "Log": "Abs", "Ceil": "Floor", "Floor": "Ceil",
	}
)

// editsOf returns the changes to try at one node.
func editsOf(node ast.Node) (edits []edit) {
	replace := func(n ast.Node, with string) { edits = append(edits, edit{n.Pos(), n.End(), with}) }
	swap := func(op token.Token, at token.Pos) {
		for _, with := range operatorSwaps[op] {
			edits = append(edits, edit{at, at + token.Pos(len(op.String())), with})
		}
	}
	switch n := node.(type) {
	case *ast.BinaryExpr:
		swap(n.Op, n.OpPos)
	case *ast.AssignStmt:
		swap(n.Tok, n.TokPos)
	case *ast.IncDecStmt:
		swap(n.Tok, n.TokPos)
	case *ast.UnaryExpr:
		if n.Op == token.SUB || n.Op == token.NOT {
			edits = append(edits, edit{n.OpPos, n.OpPos + 1, ""})
		}
	case *ast.CallExpr:
		name, _ := n.Fun.(*ast.Ident)
		if method, ok := n.Fun.(*ast.SelectorExpr); ok {
			name = method.Sel
		}
		if name != nil && callSwaps[name.Name] != "" {
			replace(name, callSwaps[name.Name])
		}
	case *ast.Ident:
		if n.Name == "true" || n.Name == "false" {
			replace(n, strconv.FormatBool(n.Name == "false"))
		}
	case *ast.BasicLit:
		if n.Kind == token.INT {
			replace(n, "("+n.Value+"+1)")
		} else if x, _ := strconv.ParseFloat(n.Value, 64); n.Kind == token.FLOAT && x == 0 {
			replace(n, "1.0")
		} else if n.Kind == token.FLOAT {
			replace(n, "(2*"+n.Value+")")
		}
	case *ast.IfStmt:
		if !onlyReportsErrors(n.Cond) {
			replace(n.Cond, "false")
		}
	case *ast.BlockStmt:
		for _, statement := range n.List {
			if removable(statement) {
				replace(statement, "{}")
			}
		}
	}
	return edits
}

func removable(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.ExprStmt, *ast.IncDecStmt, *ast.BranchStmt:
		return true
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	}
	return false
}
