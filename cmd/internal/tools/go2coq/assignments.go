package main

import (
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A store writes out the storing of a value.
type store func(value string)

func (f *function) assign(s *ast.AssignStmt, scope ast.Node) {
	operators := map[token.Token]token.Token{
		token.ADD_ASSIGN: token.ADD, token.SUB_ASSIGN: token.SUB, token.MUL_ASSIGN: token.MUL, token.QUO_ASSIGN: token.QUO,
	}
	call, isCall := s.Rhs[0].(*ast.CallExpr)
	switch operator, updates := operators[s.Tok]; {
	case updates:
		f.update(s.Lhs[0], operator, f.expression(s.Rhs[0]))
	case s.Tok != token.ASSIGN && s.Tok != token.DEFINE:
		f.refuse(s, "%s is not understood", s.Tok)
	case isCall && f.builtin(call) == "append":
		f.appendTo(s, call)
	default:
		// As in Go, all the indices and values are evaluated before anything is stored.
		var stores []store
		for i := range s.Lhs {
			stores = append(stores, f.target(s, i, scope))
		}
		for i, value := range f.assigned(s) {
			stores[i](value)
		}
	}
}

// target returns what stores into the i-th target of s.
func (f *function) target(s *ast.AssignStmt, i int, scope ast.Node) store {
	target, source := s.Lhs[i], s.Rhs[min(i, len(s.Rhs)-1)]
	_, isSpelling := f.spellings[f.local(target)]
	switch {
	case isBlank(target) || isSpelling && f.declares(target):
		return func(string) {}
	case f.declares(target):
		if shares(f.typeOf(target)) && !f.isNew(source) {
			f.lend(f.local(target), source, scope)
		}
		return func(value string) { f.line("let %s := %s in", f.name(f.local(target)), value) }
	}
	for _, other := range s.Lhs[:i] {
		if p, q := f.placeOf(target), f.placeOf(other); !isBlank(other) && p.root != nil && (p.contains(q) || q.contains(p)) {
			f.refuse(target, "two targets of this assignment may overlap")
		}
	}
	if shares(f.typeOf(target)) {
		f.requireStorable(source)
	}
	return f.assignTo(target)
}

func isBlank(e ast.Expr) bool { name, ok := ast.Unparen(e).(*ast.Ident); return ok && name.Name == "_" }

// assigned returns the values of the right side of s.
func (f *function) assigned(s *ast.AssignStmt) (values []string) {
	var wanted []types.Type // nil for a blank
	for _, target := range s.Lhs {
		wanted = append(wanted, f.typeOf(target))
	}
	call, isCall := s.Rhs[0].(*ast.CallExpr)
	if isCall && len(s.Rhs) == 1 && len(f.callee(call).writes) > 0 {
		for _, target := range s.Lhs {
			if p := f.placeOf(target); len(p.path) > 1 || len(p.path) == 1 && !isField(target) {
				f.refuse(s, "Go does not say whether the call or its target is evaluated first")
			}
		}
		return f.resultsAs(call, wanted)
	}
	if len(s.Rhs) == len(s.Lhs) {
		for i, e := range s.Rhs {
			values = append(values, f.bind("let", f.value(e, wanted[i])))
		}
		return values
	}
	if read, ok := s.Rhs[0].(*ast.IndexExpr); ok { // x, ok := m[k]
		f.requireSame(read, element(f.typeOf(read.X)), wanted[0])
		f.requireSame(read, types.Typ[types.Bool], wanted[1])
		m, k := f.expression(read.X), f.expression(read.Index)
		return []string{f.bind("let", f.part(read, m, k)), f.bind("let", apply("map_has", m, k))}
	}
	return f.resultsAs(s.Rhs[0], wanted)
}

// appendTo translates "x = append(x, e)", the only use of append that leaves no second name.
func (f *function) appendTo(s *ast.AssignStmt, call *ast.CallExpr) {
	if s.Tok != token.ASSIGN || len(s.Lhs) != 1 || len(call.Args) != 2 || call.Ellipsis.IsValid() ||
		f.source(s.Lhs[0]) != f.source(call.Args[0]) {
		f.refuse(s, "append must have the form x = append(x, e)")
	}
	x, e := call.Args[0], call.Args[1]
	if isFrozen(f.typeOf(x)) {
		f.refuse(s, "a slice of rationals may not be appended to")
	}
	f.requireStorable(e)
	f.assignTo(s.Lhs[0])(apply("slice_append", f.expression(x), f.value(e, element(f.typeOf(x)))))
}

func (f *function) source(e ast.Expr) string {
	var text strings.Builder
	if err := format.Node(&text, f.files, e); err != nil {
		f.refuse(e, "%v", err)
	}
	return text.String()
}

func (f *function) increment(s *ast.IncDecStmt) {
	operator, one := token.ADD, "1%Z"
	if s.Tok == token.DEC {
		operator = token.SUB
	}
	if is(f.typeOf(s.X), types.Float64) {
		one = "(float_of_int 1)"
	}
	f.update(s.X, operator, one)
}

func (f *function) update(target ast.Expr, operator token.Token, operand string) {
	f.assignTo(target)(f.operation(target, operator, f.expression(target), operand))
}

func (f *function) assignTo(target ast.Expr) store {
	if p := f.placeOf(target); f.isParameter(p.root) && len(p.path) == 0 && shares(p.root.Type()) {
		f.refuse(target, "this parameter may be written into, but not replaced")
	}
	return f.storeInto(target)
}

// storeInto evaluates a target's indices, and returns what stores into it.
func (f *function) storeInto(target ast.Expr) store {
	p := f.placeOf(target)
	f.requireWritable(target, p)
	indices := make([]string, len(p.path))
	for i, step := range p.path {
		if step, ok := step.(*ast.IndexExpr); ok {
			indices[i] = f.bind("let", f.expression(step.Index))
		}
	}
	return func(value string) {
		containers := []string{f.name(p.root)}
		for i := range len(p.path) - 1 {
			containers = append(containers, f.part(p.path[i], containers[i], indices[i]))
		}
		for i, step := range slices.Backward(p.path) {
			value = f.withPart(step, containers[i], indices[i], value)
		}
		f.line("let %s := %s in", f.name(p.root), value)
	}
}

func isField(step ast.Expr) bool { _, ok := step.(*ast.SelectorExpr); return ok }

// containerOf returns the x of x.f or x[i].
func containerOf(step ast.Expr) ast.Expr {
	if field, ok := step.(*ast.SelectorExpr); ok {
		return field.X
	}
	return step.(*ast.IndexExpr).X
}

// part reads a field or an element.
func (f *function) part(step ast.Expr, container, index string) string {
	switch typ := f.typeOf(containerOf(step)); {
	case isField(step) && isPointer(typ):
		return apply(f.getter(step), f.bind("let!", container))
	case isField(step):
		return apply(f.getter(step), container)
	case isMap(typ):
		return apply("map_get", f.zero(step, element(typ)), container, index)
	case !isSlice(typ):
		f.refuse(step, "only a slice or a map may be indexed")
	}
	return f.bind("let*", apply("slice_get", container, index))
}

// withPart replaces a field or an element.
func (f *function) withPart(step ast.Expr, container, index, value string) string {
	switch typ := f.typeOf(containerOf(step)); {
	case isField(step) && isPointer(typ):
		return apply("Some", apply("set_"+f.getter(step), f.bind("let!", container), value))
	case isField(step):
		return apply("set_"+f.getter(step), container, value)
	case isMap(typ):
		return f.bind("let*", apply("map_set", container, index, value))
	}
	return f.bind("let*", apply("slice_set", container, index, value))
}

// getter returns the function that reads the field of x.f.
func (f *function) getter(step ast.Expr) string {
	typ, field := f.typeOf(containerOf(step)), step.(*ast.SelectorExpr).Sel.Name
	f.coqType(step, typ)
	n := named(typ)
	if isPrimitive(n.Obj()) && !primitiveFields[fullName(n.Obj())+"."+field] {
		f.refuse(step, "this field is not understood")
	}
	return f.coqType(step, n) + "_" + field
}
