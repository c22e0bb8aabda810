#!/usr/bin/env bash
# Runs the coqc command that it is given. If a proof breaks, it names the Go functions that the
# proof is about. Run it in spec/proofs.
set -euo pipefail
file=${*: -1}

if output=$("$@" 2>&1); then
	printf '%s' "${output:+$output$'\n'}"
	exit 0
fi
exec >&2
# Coq may go on to print the whole function.
sed -n '1,25p; 26s/.*/.../p' <<<"$output"

line=$(sed -n 's/^File .*, line \([0-9]*\),.*/\1/p' <<<"$output" | tail -n 1)
[ -n "$line" ] || exit 1

# In the translation, each function and struct has its Go name in a comment on the line above.
awk -v line="$line" -v file="$file" '
	FNR == NR {
		if (above ~ /^\(\* /) {
			gsub(/^\(\* | \*\)$/, "", above)
			if ($1 == "Definition") functions[$2] = above; else structs[$2] = above
		}
		above = $0
		next
	}
	/^ *(Lemma|Theorem|Definition|Fixpoint|Let) / { if (FNR > line) exit; name = $2; text = "" }
	{ text = text " " $0 }
	END {
		n = split(text, words, /[^A-Za-z0-9_]+/)
		for (i = 1; i <= n; i++) {
			sub(/^Build_/, "", words[i])
			if (seen[words[i]]++) continue
			if (words[i] in functions) about = about "\n    " functions[words[i]]
			if (words[i] in structs) otherwise = otherwise "\n    " structs[words[i]]
		}
		printf "\n%s:%d: %s does not hold of the Go source as it stands.\n", file, line, name
		if (about otherwise) print "It is about" (about ? about : otherwise)
		print "docs/source-proofs.md says what to do, under \"When a proof breaks\"."
	}' source/Translation.v "$file"
exit 1
