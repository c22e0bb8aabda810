#!/usr/bin/env bash
# Audits the compiled proofs in the current folder. It fails if
#   - coqchk, Coq's separate checker, rejects one of them;
#   - one admits a proof, declares an axiom, or turns off a check of the kernel;
#   - a theorem of Statements.v rests on an axiom that is not listed here.
set -euo pipefail

# All are the standard library's. Its real numbers rest on the first four, and
# MathComp needs the last, a choice operator, to have matrices of reals.
allowed_axioms='ClassicalDedekindReals.sig_forall_dec
ClassicalDedekindReals.sig_not_dec
Classical_Prop.classic
FunctionalExtensionality.functional_extensionality_dep
ClassicalEpsilon.constructive_indefinite_description'

fail() {
	printf 'audit: %s\n' "$@" >&2
	exit 1
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# -norec takes the installed libraries as checked.
modules=()
shopt -s nullglob
for file in *.v */*.v; do
	path=${file%.v}
	modules+=(-norec "Spanclip.${path//\//.}")
done
coqchk -silent -o -Q . Spanclip "${modules[@]}" >"$scratch/summary" 2>&1 ||
	fail "coqchk failed:" "$(tail "$scratch/summary")"
grep -q 'CONTEXT SUMMARY' "$scratch/summary" || fail "coqchk gave no summary"

# The summary names only what is assumed, so nothing of ours belongs in it.
if assumed=$(grep -o 'Spanclip\.[^ ]*' "$scratch/summary"); then
	fail "assumed without proof:" "$assumed"
fi

theorems=$(sed -n 's/^ *Theorem \([A-Za-z0-9_]*\).*/\1/p' Statements.v)
[ -n "$theorems" ] || fail "Statements.v has no theorems"
cat >"$scratch/Audit.v" <<END
Require Spanclip.Statements.
Definition theorems := ($(printf '@Statements.%s, ' $theorems) tt).
Print Assumptions theorems.
END
coqc -w none -Q . Spanclip "$scratch/Audit.v" >"$scratch/assumptions" ||
	fail "a theorem of Statements.v is not proved"
# An axiom's name starts a line, and its type is indented.
if unlisted=$(grep -v -e '^Axioms:' -e '^Closed under' "$scratch/assumptions" | grep -o '^[^ ]\+' | grep -vxF "$allowed_axioms"); then
	fail "axioms that are not allowed:" "$unlisted"
fi

echo "audit: $(wc -w <<<"$theorems") theorems are proved, from the standard library's axioms alone"
