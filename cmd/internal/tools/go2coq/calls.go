package main

import (
	"go/ast"
	"go/types"
	"slices"
)

// global returns the function, method, or variable or constant of a package that e names, or nil.
func (f *function) global(e ast.Expr) types.Object {
	switch e := e.(type) {
	case *ast.SelectorExpr:
		return f.global(e.Sel)
	case *ast.IndexExpr:
		if generic, ok := f.global(e.X).(*types.Func); ok {
			return generic
		}
	case *ast.Ident:
		switch object := f.info.Uses[e].(type) {
		case *types.Func:
			if !isPrimitive(object) {
				f.requireInts(e, f.info.Instances[e].TypeArgs)
			}
			return object
		case *types.Var, *types.Const:
			if object.Pkg() != nil && object.Parent() == object.Pkg().Scope() {
				return object
			}
		}
	}
	return nil
}

// receiver returns the x of a method x.m, or nil.
func (f *function) receiver(e ast.Expr) ast.Expr {
	method, ok := e.(*ast.SelectorExpr)
	if !ok || f.info.Selections[method] == nil || f.info.Selections[method].Kind() == types.FieldVal {
		return nil
	}
	if f.info.Selections[method].Kind() == types.MethodExpr {
		f.refuse(e, "a method expression is not understood")
	}
	return method.X
}

// arguments counts the receiver as the first argument.
func (f *function) arguments(call *ast.CallExpr) []ast.Expr {
	if len(call.Args) == 1 {
		if _, several := f.typeOf(call.Args[0]).(*types.Tuple); several {
			f.refuse(call, "several results may not be passed on as arguments")
		}
	}
	if x := f.receiver(call.Fun); x != nil {
		return slices.Concat([]ast.Expr{x}, call.Args)
	}
	return call.Args
}

func (f *function) builtin(call *ast.CallExpr) string {
	if f.info.Types[call.Fun].IsBuiltin() {
		return types.ExprString(call.Fun)
	}
	return ""
}

// callee summarises what a call does. A function value writes nothing, because it
// can only be a primitive or a closure.
func (f *function) callee(call *ast.CallExpr) summary {
	object, isFunction := f.global(call.Fun).(*types.Func)
	if !isFunction {
		return summary{fresh: f.builtin(call) == "make"}
	}
	if isPrimitive(object) {
		return summary{fresh: primitives[fullName(object)].fresh}
	}
	d, found := f.declarations[fullName(object)]
	if !found {
		f.refuse(call, "%s is not understood", fullName(object))
	}
	return f.function(call, d)
}

// callValue translates a call that is part of an expression.
func (f *function) callValue(call *ast.CallExpr) string {
	switch {
	case f.builtin(call) != "":
		return f.builtinCall(call)
	case f.info.Types[call.Fun].IsType():
		if !is(f.typeOf(call), types.Float64) || !is(f.typeOf(call.Args[0]), types.Int) {
			f.refuse(call, "the only conversion that is understood is from int to float64")
		}
		return apply("float_of_int", f.expression(call.Args[0]))
	case len(f.callee(call).writes) > 0:
		f.refuse(call, "a call that writes must be a statement, or the whole right side of an assignment")
	}
	return f.call(call)[0]
}

// resultsAs translates a call whose results are wanted with the given types.
func (f *function) resultsAs(e ast.Expr, wanted []types.Type) []string {
	results := f.call(e)
	for i, typ := range typesOf(slices.Collect(f.signature(e.(*ast.CallExpr)).Results().Variables())) {
		f.requireSame(e, typ, wanted[i])
	}
	return results
}

func typesOf(variables []*types.Var) (all []types.Type) {
	for _, v := range variables {
		all = append(all, v.Type())
	}
	return all
}

func (f *function) signature(call *ast.CallExpr) *types.Signature {
	return f.typeOf(call.Fun).Underlying().(*types.Signature)
}

// call translates a call, stores what it writes, and returns its results.
func (f *function) call(e ast.Expr) (results []string) {
	call, ok := e.(*ast.CallExpr)
	if !ok || f.builtin(call) != "" {
		f.refuse(e, "this is not understood")
	}
	term := f.application(call)
	var stores []store
	var outputs []string
	for _, i := range f.callee(call).writes {
		f.requireApart(f.arguments(call), i)
		stores, outputs = append(stores, f.storeInto(f.arguments(call)[i])), append(outputs, f.newName())
	}
	for range f.signature(call).Results().Len() {
		results = append(results, f.newName())
	}
	f.line("let* %s := %s in", pattern(slices.Concat(outputs, results)), term)
	for i, store := range stores {
		store(outputs[i])
	}
	return results
}

// application returns the callee applied to its arguments.
func (f *function) application(call *ast.CallExpr) string {
	f.arguments(call)
	var head string
	switch object, isFunction := f.global(call.Fun).(*types.Func); {
	case !isFunction:
		head = f.bind("let!", f.expression(call.Fun))
	case fullName(object) == "fmt.Errorf":
		return f.formatError(call)
	case isPrimitive(object):
		head = f.primitiveTerm(call.Fun, object)
	default:
		f.callee(call)
		head = f.coqName(call, fullName(object))
		if x := f.receiver(call.Fun); x != nil {
			head = apply(head, f.value(x, object.Signature().Recv().Type()))
		}
	}

	signature := f.signature(call)
	wanted := typesOf(slices.Collect(signature.Params().Variables()))
	fixed, packs := len(wanted), signature.Variadic() && !call.Ellipsis.IsValid()
	if packs {
		fixed--
	}
	var terms, rest []string
	for i, argument := range call.Args[:fixed] {
		terms = append(terms, f.value(argument, wanted[i]))
	}
	for _, argument := range call.Args[fixed:] {
		rest = append(rest, f.value(argument, element(wanted[fixed])))
	}
	if packs {
		terms = append(terms, list(rest))
	}
	return apply(head, terms...)
}

func (f *function) builtinCall(call *ast.CallExpr) string {
	name, typ := f.builtin(call), f.typeOf(call)
	switch {
	case name == "len" && isSlice(f.typeOf(call.Args[0])):
		return apply("slice_len", f.expression(call.Args[0]))
	case (name == "min" || name == "max") && is(typ, types.Float64):
		term := f.expression(call.Args[0])
		for _, argument := range call.Args[1:] {
			term = apply("float_"+name, term, f.expression(argument))
		}
		return term
	case name == "make" && len(call.Args) == 2 && isSlice(typ):
		return f.bind("let*", apply("slice_make", f.zero(call, element(typ)), f.expression(call.Args[1])))
	case name == "new" && isRational(typ) && f.info.Types[call.Args[0]].IsType():
		return "new_big_Rat"
	}
	f.refuse(call, "this use of %s is not understood", name)
	return ""
}
