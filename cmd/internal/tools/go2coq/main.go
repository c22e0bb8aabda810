// Command go2coq prints the Go source of the paper's algorithms as Gallina, for
// the proofs in spec/proofs/source. Those proofs trust it: see docs/source-proofs.md.
//
// It translates the functions in [proved] and all that they call, down to the
// [primitives]. Whatever it does not understand, it refuses with a position.
//
//   - A function returns None if it panics. Otherwise it returns the parameters
//     that it wrote into, and then its results.
//   - A loop is a fold over the variables that it writes.
//   - A pointer or a function value is an option, with None for nil.
//   - A type parameter is int.
//   - A slice is a list. That is right only if no write is seen through two
//     names, which ownership.go makes sure of.
package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"strings"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/spanclip/spanclip/"

// proved lists the functions that the theorems speak of.
//
// The anytime learners are not among them, for four reasons:
//   - They keep closures and methods that are bound to the agent, and update a
//     factorization in place. Here each piece of writable memory must have one name.
//   - Their planners loop until values settle. Here a loop's length is fixed at its start.
//   - They use +∞ for "no limit", which is no real number.
//   - anytime-cvi's theorem assumes an accurate search, which of the Go is only tested.
var proved = strings.Fields(`
	reference.NewUCBCVI reference.NewUCBCVIPrinted reference.UCBCVI.Act reference.UCBCVI.Observe
	reference.NewLSCVI reference.NewLSCVIMinOracle reference.LSCVI.Act reference.LSCVI.Observe
	reference.LSCVI.PlannedQ reference.LSCVI.PlannedV
	reference.NewLSCVIVisited reference.LSCVIVisited.Act reference.LSCVIVisited.Observe
	spec.Paper spec.Explicit spec.Preset.Params`)

func main() {
	gallina, err := translateProved()
	if err == nil {
		_, err = fmt.Print(gallina)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "go2coq:", err)
		fmt.Fprintln(os.Stderr, `docs/source-proofs.md says what to do, under "When a proof breaks".`)
		os.Exit(1)
	}
}

func translateProved() (string, error) {
	code, err := load(module+"reference", module+"spec")
	if err != nil {
		return "", err
	}
	return code.translate(proved...)
}

// A program is the functions of some packages, by their full names.
type program struct {
	files        *token.FileSet
	declarations map[string]declaration
}

type declaration struct {
	*ast.FuncDecl
	info    *types.Info
	object  *types.Func
	version string // of the language, which a build constraint can lower for one file
}

func load(patterns ...string) (*program, error) {
	code := &program{files: token.NewFileSet(), declarations: map[string]declaration{}}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Fset: code.files}, patterns...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the source does not compile")
	}
	for _, p := range loaded {
		if len(p.IgnoredFiles) > 0 {
			return nil, fmt.Errorf("%s: a package may not differ by platform or build tag", p.IgnoredFiles[0])
		}
		for _, file := range p.Syntax {
			for _, d := range file.Decls {
				if d, ok := d.(*ast.FuncDecl); ok && d.Body != nil {
					object := p.TypesInfo.Defs[d.Name].(*types.Func)
					code.declarations[fullName(object)] = declaration{d, p.TypesInfo, object, p.TypesInfo.FileVersions[file]}
				}
			}
		}
	}
	return code, nil
}

// fullName is package.Name or package.Type.Method, with the package's path
// counted from the module's root.
func fullName(object types.Object) string {
	name := object.Name()
	if f, ok := object.(*types.Func); ok && f.Signature().Recv() != nil {
		name = typeName(f.Signature().Recv().Type()) + "." + name
	}
	if object.Pkg() == nil {
		return name
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + name
}

// A translator holds what has been translated of a program.
type translator struct {
	*program
	summaries map[string]summary // of the functions that are done
	done      map[string]bool    // by function or type; false while it is in progress
	owners    map[string]string  // the full name behind each name in Coq
	accessors []string           // the functions that read or replace a field
	out       strings.Builder
}

// A refusal is the panic that ends a translation.
type refusal struct{ error }

func (t *translator) refuse(at ast.Node, format string, args ...any) {
	panic(refusal{fmt.Errorf("%s: %s", t.files.Position(at.Pos()), fmt.Sprintf(format, args...))})
}

// translate returns a Coq file that defines the named functions.
func (code *program) translate(names ...string) (gallina string, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = r.error
		default:
			panic(r)
		}
	}()
	t := &translator{program: code, summaries: map[string]summary{}, done: map[string]bool{}, owners: map[string]string{}}
	t.out.WriteString("(** Generated by go2coq from the Go source. Do not edit. *)\n")
	t.out.WriteString("From Spanclip Require Import Go Numbers Primitives.\n\n")
	for _, name := range names {
		d, found := code.declarations[name]
		if !found {
			return "", fmt.Errorf("there is no function %s", name)
		}
		t.function(d, d)
	}
	// With this the proofs need not name a field, and so survive its renaming.
	fmt.Fprintf(&t.out, "Declare Reduction with_fields := cbv beta iota zeta delta [\n  deref %s].\n", strings.Join(t.accessors, "\n  "))
	return t.out.String(), nil
}

// begin reports whether a function or type is still to be translated, and if so
// marks it as in progress.
func (t *translator) begin(at ast.Node, name string) bool {
	done, begun := t.done[name]
	if begun && !done {
		t.refuse(at, "%s is recursive", name)
	}
	t.done[name] = done
	return !begun
}

// coqName is go_Type_Method for what is translated, and package_Type_Method for a primitive.
func (t *translator) coqName(at ast.Node, name string) string {
	parts := strings.Split(name[strings.LastIndex(name, "/")+1:], ".")
	if _, ok := primitives[name]; !ok {
		parts[0] = "go"
	}
	coq := strings.Join(parts, "_")
	if owner, taken := t.owners[coq]; taken && owner != name {
		t.refuse(at, "%s and %s would both be %s in Coq", owner, name, coq)
	}
	t.owners[coq] = name
	return coq
}
