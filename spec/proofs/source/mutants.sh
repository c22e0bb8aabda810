#!/usr/bin/env bash
# Works on a copy of the Go source. It fails unless
#   - each wrong line of mutants.txt breaks a proof, and the failure names the Go function;
#   - the harmless edits below, all together, break none.
# An argument is a regular expression that picks lines of mutants.txt, or the word "harmless".
set -euo pipefail
cd "$(dirname "$0")/../../.."
root=$PWD
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
tar -c --format=posix go.mod go.sum internal reference spec cmd/internal/tools/go2coq | tar -x -C "$copy"
cd "$copy"

restore() {
	cp "$root"/reference/*.go reference
	cp "$root"/spec/*.go spec
	cp -p "$root"/spec/proofs/source/* spec/proofs/source
}

# replace FILE OLD NEW stops the script if the file does not have that text.
replace() {
	OLD=$2 NEW=$3 perl -0777 -pi -e \
		's/\Q$ENV{OLD}/$ENV{NEW}/ or die "$ARGV does not contain $ENV{OLD}\n"' "$1"
}

# rename NAME FILE... does so wherever the word occurs.
rename() {
	grep -qw "$1" "${@:2}"
	NAME=$1 perl -pi -e 's/\b$ENV{NAME}\b/$ENV{NAME}Renamed/g' "${@:2}"
}

# An edit that Go does not compile stops the script, and is not counted as caught.
proves() {
	go build ./reference || exit 1
	make -s -C spec/proofs "source/$1.vo" >log 2>&1
}

failures=0
while IFS='|' read -r proof function file right wrong <&3; do
	restore
	replace "$file" "$right" "$wrong"
	if proves "$proof"; then
		verdict=SURVIVES
	elif grep -qE "^    \w+\.$function, in |^go2coq: .*$function:" log; then
		verdict=caught
	else
		verdict=UNNAMED
		cat log
	fi
	[ "$verdict" = caught ] || failures=$((failures + 1))
	printf '%-8s  %s: %s\n' "$verdict" "$function" "$wrong"
done 3< <(grep -v '^#' spec/proofs/source/mutants.txt | grep -E "${1:-.}" | sed 's/ *| */|/g')

[[ harmless =~ ${1:-.} ]] || exit $((failures > 0))
restore
for local in alg Vtilde Phat centred step sum rows ratio; do rename $local reference/*.go; done
for parameter in st at minValue sides; do rename $parameter reference/*.go; done
for field in nAfter lambdaK lambdaBar tk history printed; do rename $field reference/*.go; done
rename maxEntries reference/*.go
for name in surprise presetKind maxHorizon; do rename $name spec/*.go; done
mv reference/tables.go reference/vectors.go
replace reference/visited.go '// Line 7.' '// Another comment.'
replace spec/params.go 'gamma is %v' 'the discount is %v'
# A new variable, and a new function with no loop.
replace reference/ucbcvi.go 'Q[s][a] = min(r(s, a)+γ*PhatV+β/math.Sqrt(N[s][a]),' \
	'width := rootBonus(β, N[s][a]); Q[s][a] = min(r(s, a)+γ*PhatV+width,'
echo 'func rootBonus(β, n float64) float64 { return β / math.Sqrt(n) }' >>reference/ucbcvi.go
if proves SourceInstances; then
	echo "the harmless edits break no proof"
else
	cat log
	echo "A HARMLESS EDIT BREAKS A PROOF"
	failures=$((failures + 1))
fi
[ "$failures" -eq 0 ]
