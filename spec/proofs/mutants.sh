#!/bin/sh
# Puts each wrong line of mutants.txt into a copy of the Coq model, and fails
# unless that breaks the comparison with Go, or else a proof. With an argument, it
# tries only the lines of mutants.txt that match that regular expression.
set -eu
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
go test -c -o "$scratch/twins.test" ../../fuzz

# The stored runs go along, since a wrong line changes only some of them.
fresh_copy() {
	rm -rf "$scratch/proofs" "$scratch/runs"
	cp -pR . "$scratch/proofs"
	cp -R ../../testdata/proofs "$scratch/runs"
}

go_agrees() {
	"$scratch/twins.test" -test.run 'TwinsFollowTheCoqModel$' -coq.runs "$scratch/runs" >"$scratch/log"
}

# Writes the named runs anew, until Go disagrees with some. A model that does not
# compile or run stops the script, and is not counted as caught.
go_agrees_with_new() {
	for runs; do
		(cd "$scratch/proofs" && make -s instances/Runs.vo instances/AnytimeRuns.vo &&
			./write-runs.sh "$runs") >"$scratch/runs/$runs.jsonl" || exit 1
		go_agrees || return 1
	done
}

fresh_copy
go_agrees_with_new runs anytime-cvi anytime-lscvi ||
	{ cat "$scratch/log"; echo "Go disagrees with the model as it stands" >&2; exit 1; }

grep -E "${1:-.}" mutants.txt | sed '/^#/d; s/ *| */|/g' >"$scratch/mutants"
[ -s "$scratch/mutants" ] || { echo "no wrong line matches" >&2; exit 1; }
survivors=0
while IFS='|' read -r file right wrong <&3; do
	fresh_copy
	RIGHT=$right WRONG=$wrong perl -0777 -pi -e \
		's/\Q$ENV{RIGHT}/$ENV{WRONG}/g or die "$ARGV does not contain $ENV{RIGHT}\n"' "$scratch/proofs/$file"
	case $file in
	*/AnytimeCVI.v) set -- anytime-cvi ;;
	*/AnytimeLSCVI.v) set -- anytime-lscvi ;;
	*/Planner.v) set -- anytime-lscvi anytime-cvi ;;
	*) set -- runs ;;
	esac
	if ! go_agrees_with_new "$@"; then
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
