#!/bin/sh
# Puts each wrong line of mutants.txt into a copy of the Coq model, and fails
# unless that breaks the comparison with Go, or else a proof.
set -eu
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
make -s compile
go test -c -o "$scratch/twins.test" ../../fuzz

fresh_copy() {
	rm -rf "$scratch/proofs"
	cp -pR . "$scratch/proofs"
}

# A model that does not compile or run stops the script, and is not counted as caught.
write_runs() {
	(cd "$scratch/proofs" && make -s instances/Runs.vo && ./write-runs.sh) >"$scratch/runs.jsonl"
}

go_agrees() {
	"$scratch/twins.test" -test.run '^TestTwinsFollowTheCoqModel$' -coq.runs "$scratch/runs.jsonl" >"$scratch/log"
}

fresh_copy
write_runs
go_agrees || { cat "$scratch/log"; echo "Go disagrees with the model as it stands" >&2; exit 1; }

sed '/^#/d; s/ *| */|/g' mutants.txt >"$scratch/mutants"
survivors=0
while IFS='|' read -r file right wrong <&3; do
	fresh_copy
	RIGHT=$right WRONG=$wrong perl -0777 -pi -e \
		's/\Q$ENV{RIGHT}/$ENV{WRONG}/g or die "$ARGV does not contain $ENV{RIGHT}\n"' "$scratch/proofs/$file"
	write_runs
	if ! go_agrees; then
		verdict="Go disagrees"
	elif ! make -s -C "$scratch/proofs" compile >"$scratch/log" 2>&1; then
		verdict="a proof fails"
	else
		verdict=SURVIVES
		survivors=$((survivors + 1))
	fi
	printf '%-13s  %s: %s\n' "$verdict" "$file" "$wrong"
done 3<"$scratch/mutants"
[ "$survivors" -eq 0 ]
