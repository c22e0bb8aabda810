package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"path/filepath"
	"slices"
	"strings"
)

// A summary is what a caller needs to know of a function.
type summary struct {
	writes []int // the parameters written into, counting the receiver
	fresh  bool  // whether the results share no memory with anything else
}

// A function is one translation in progress.
type function struct {
	*translator
	declaration
	summary
	parameters, results []*types.Var

	spellings      map[*types.Var]place
	loans, lent    map[*types.Var]bool
	loopStart      token.Pos // of the innermost loop's body, if any
	statementStart token.Pos

	names       map[*types.Var]string
	temporaries int
	nested      bool // whether the statement is inside a loop or a branch
	depth       int
	text        strings.Builder
}

// function translates d, after all that it calls.
func (t *translator) function(at ast.Node, d declaration) summary {
	name := fullName(d.object)
	if !t.begin(at, name) {
		return t.summaries[name]
	}
	if version.Compare(d.version, "go1.22") < 0 {
		t.refuse(d, "before Go 1.22 the rounds of a loop shared one variable, which is not understood")
	}
	signature := d.object.Signature()
	f := &function{
		translator: t, declaration: d, summary: summary{fresh: true},
		parameters: parametersOf(signature), results: slices.Collect(signature.Results().Variables()),
		spellings: map[*types.Var]place{}, loans: map[*types.Var]bool{}, lent: map[*types.Var]bool{},
		names: map[*types.Var]string{},
	}
	if len(f.results) > 0 && f.results[0].Name() != "" {
		t.refuse(d, "named results are not understood")
	}
	binders := f.binders(d, f.parameters)
	f.findSpellings()
	for i, p := range f.parameters {
		if shares(p.Type()) && slices.Contains(f.changed(d.Body), p) {
			f.writes = append(f.writes, i)
		}
	}
	if signature.Variadic() && slices.Contains(f.writes, len(f.parameters)-1) {
		t.refuse(d, "a variadic parameter may not be written")
	}

	// prove.sh reads this comment, to say which function a broken proof is about.
	f.line("(* %s, in %s *)", name, filepath.Base(t.files.Position(d.Pos()).Filename))
	outcome := product(t.coqTypes(d, slices.Concat(f.outputs(), f.results)))
	f.line("Definition %s %s : option %s :=", t.coqName(d, name), binders, outcome)
	end := "Some " + f.outcome(nil)
	if len(f.results) > 0 {
		end = "None" // Go has checked that the end is never reached.
	}
	f.block(d.Body.List, d.Body, end)

	fmt.Fprintf(&t.out, "%s.\n\n", strings.TrimRight(f.text.String(), "\n"))
	t.summaries[name], t.done[name] = f.summary, true
	return f.summary
}

// parametersOf counts the receiver as the first parameter.
func parametersOf(signature *types.Signature) []*types.Var {
	parameters := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		return slices.Insert(parameters, 0, signature.Recv())
	}
	return parameters
}

func (f *function) binders(at ast.Node, parameters []*types.Var) string {
	var binders []string
	for _, p := range parameters {
		binders = append(binders, "("+f.name(p)+" : "+f.coqType(at, p.Type())+")")
	}
	return strings.Join(binders, " ")
}

// name gives each variable a Coq name of its own, so that Go's scopes need no
// translation. Only these names have a prime.
func (f *function) name(v *types.Var) string {
	if f.names[v] == "" {
		f.names[v] = fmt.Sprintf("_%s'%d", v.Name(), len(f.names))
	}
	return f.names[v]
}

func (f *function) namesOf(variables []*types.Var) (names []string) {
	for _, v := range variables {
		names = append(names, f.name(v))
	}
	return names
}

// outputs returns the parameters that the function writes into.
func (f *function) outputs() (parameters []*types.Var) {
	for _, i := range f.writes {
		parameters = append(parameters, f.parameters[i])
	}
	return parameters
}

func (f *function) outcome(results []string) string {
	return tuple(append(f.namesOf(f.outputs()), results...))
}

func (f *function) line(format string, args ...any) {
	fmt.Fprintf(&f.text, strings.Repeat("  ", f.depth)+format+"\n", args...)
}

func (f *function) newName() string {
	f.temporaries++
	return fmt.Sprint("x", f.temporaries)
}

// bind names a term, with "let" if it is a value, "let*" if it may panic, and
// "let!" if it is a pointer to follow. Later stores do not change the name's meaning.
func (f *function) bind(let, term string) string {
	name := f.newName()
	f.line("%s %s := %s in", let, name, term)
	return name
}
