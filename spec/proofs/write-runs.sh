#!/bin/sh
# Prints the stored file that the argument names: runs (the paper's algorithms, and the default),
# anytime-cvi or anytime-lscvi. It has one JSON object a line, with 12 significant digits.
# Run it in this folder, once instances/Runs.vo or instances/AnytimeRuns.vo is built.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

case ${1:-runs} in
runs) module=Runs runs='flat_map runs [0; 1; 2; 3; 4]' ;;
anytime-cvi) module=AnytimeRuns runs='map seeded_run cvi_seeds' ;;
anytime-lscvi) module=AnytimeRuns runs='map seeded_run lscvi_seeds' ;;
*) echo "write-runs.sh: no runs are called $1" >&2; exit 2 ;;
esac
cat >"$scratch/Print.v" <<COQ
From Coq Require Import Floats String List.
From Spanclip Require Import $module.
Import ListNotations.
Set Printing Depth 1000000.
Set Printing Width 1000000.
Eval vm_compute in $runs.
COQ
coqc -Q . Spanclip "$scratch/Print.v" >"$scratch/printed"

# Coq prints a record as {| name := value; ... |}, and a float as (-0.5)%float.
perl -0777 -ne '
	for (/(\{\|(?:[^{}]|(?1))*\})/g) {
		s/%\w+|[()|\s]//g;
		tr/;/,/;
		s/(\w+):=/"$1":/g;
		s/\d+\.\d+(e[-+]?\d+)?/sprintf "%.12g", $&/ge;
		print "$_\n";
	}' "$scratch/printed"
