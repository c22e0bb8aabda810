#!/bin/sh
# Prints the runs of Runs.v, one JSON object a line, with 12 significant digits.
# Run it in this folder, once instances/Runs.vo is built.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cat >"$scratch/Print.v" <<'COQ'
From Coq Require Import Floats List String.
From Spanclip Require Import Runs.
Import ListNotations.
Set Printing Depth 1000000.
Set Printing Width 1000000.
COQ
for kind in 0 1 2 3 4; do
	echo "Eval vm_compute in runs $kind." >>"$scratch/Print.v"
done
coqc -Q . Spanclip "$scratch/Print.v" >"$scratch/printed"

# Coq prints a record as {| name := value; ... |}, and a float as (-0.5)%float.
perl -0777 -ne '
	for (/\{\|(.*?)\|\}/gs) {
		s/%\w+|[()\s]//g;
		tr/;/,/;
		s/(\w+):=/"$1":/g;
		s/\d+\.\d+(e[-+]?\d+)?/sprintf "%.12g", $&/ge;
		print "{$_}\n";
	}' "$scratch/printed"
