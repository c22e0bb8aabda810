package main

import (
	"go/ast"
	"go/types"
	"slices"
)

// A primitive is a function, type, constant or variable that is not translated.
// spec/proofs/source/Primitives.v says what it means.
//
// A primitive function writes nothing and keeps no argument. A value of a
// primitive type never changes.
type primitive struct {
	fresh bool // it returns a slice that nothing else can reach
	// setter marks a method that does write its receiver. So that nobody can see
	// this, the receiver must be a call of new.
	setter bool
	on     string // the one type in Coq that its first argument may have, if it is generic
}

var primitives = map[string]primitive{
	"cmp.Or":     {on: "(list error)"},
	"fmt.Errorf": {},

	"math.Ln2":   {},
	"math.Log":   {},
	"math.Log1p": {},
	"math.Sqrt":  {},

	"math/big.NewRat":   {},
	"math/big.Rat":      {},
	"math/big.Rat.Add":  {setter: true},
	"math/big.Rat.Cmp":  {},
	"math/big.Rat.Mul":  {setter: true},
	"math/big.Rat.Neg":  {setter: true},
	"math/big.Rat.Quo":  {setter: true},
	"math/big.Rat.Sign": {},

	"slices.Clone":  {fresh: true},
	"slices.Index":  {on: "(list float64)"},
	"slices.Max":    {on: "(list float64)"},
	"slices.Min":    {on: "(list float64)"},
	"slices.Repeat": {fresh: true},

	"spec.Float":      {},
	"spec.Number":     {},
	"spec.Number.Rat": {},

	"spec.NewProblem":              {},
	"spec.Problem":                 {},
	"spec.Problem.Available":       {},
	"spec.Problem.CheckState":      {},
	"spec.Problem.CheckTransition": {},
	"spec.Problem.ExactFeature":    {fresh: true},
	"spec.Problem.Feature":         {fresh: true},
	"spec.Problem.Reward":          {},
	"spec.Problem.Size":            {},
	"spec.Problem.Space":           {},
	"spec.Problem.Validate":        {},
	"spec.Size":                    {},

	"spec.Choice":         {},
	"spec.Space":          {},
	"spec.Space.Choice":   {},
	"spec.Space.Choices":  {},
	"spec.Space.Validate": {},

	"reference.checkFinite":   {},
	"reference.gram.inverse":  {},
	"reference.inverse":       {},
	"reference.inverse.times": {fresh: true},
	"reference.unavailable":   {},
}

// primitiveFields lists the fields of primitive types that may be read.
var primitiveFields = map[string]bool{
	"spec.Size.States": true, "spec.Size.Actions": true, "spec.Size.Dim": true,
	"spec.Choice.Action": true, "spec.Choice.Reward": true, "spec.Choice.Feature": true,
	"spec.Space.Actions": true, "spec.Space.Dim": true,
	"spec.Space.Reward": true, "spec.Space.Feature": true, "spec.Space.ExactFeature": true,
}

func isPrimitive(object types.Object) bool {
	_, ok := primitives[fullName(object)]
	return ok
}

// primitiveTerm translates e, which names a primitive. A method is applied to its receiver.
func (f *function) primitiveTerm(e ast.Expr, object types.Object) string {
	name := fullName(object)
	if signature, ok := f.typeOf(e).(*types.Signature); ok && object.(*types.Func).Origin().Signature().TypeParams() != nil {
		first := signature.Params().At(0).Type()
		if on := primitives[name].on; on != "" && on != f.coqType(e, first) {
			f.refuse(e, "%s is not understood for this type", name)
		}
		if shares(element(first)) {
			f.refuse(e, "%s would give the memory of each element two names", name)
		}
	}
	if x := f.receiver(e); x != nil {
		if call, ok := x.(*ast.CallExpr); primitives[name].setter && (!ok || f.builtin(call) != "new") {
			f.refuse(e, "%s changes its receiver, which must be a call of new", name)
		}
		return apply(f.coqName(e, name), f.value(x, object.(*types.Func).Signature().Recv().Type()))
	}
	return f.coqName(e, name)
}

// formatError translates a call of fmt.Errorf. The message is dropped, but
// computing it may panic.
func (f *function) formatError(call *ast.CallExpr) string {
	for _, argument := range call.Args {
		if typ := f.typeOf(argument); !isError(typ) && holdsReference(typ) {
			f.refuse(argument, "formatting this could call a method that writes it")
		}
		if _, isVariable := f.global(argument).(*types.Var); !isVariable {
			f.expression(argument)
		}
	}
	return "Some some_error"
}

// holdsReference reports whether a copy of a value could reach memory of the original.
func holdsReference(typ types.Type) bool {
	switch typ := typ.Underlying().(type) {
	case *types.Basic:
		return false
	case *types.Struct:
		return slices.ContainsFunc(typesOf(slices.Collect(typ.Fields())), holdsReference)
	}
	return true
}
