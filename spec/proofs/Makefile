# `make` proves everything, audits the proofs, and checks that the stored runs of
# the model are current. `make math/Sums.vo` builds one file.
SOURCES := $(wildcard *.v */*.v)
OBJECTS := $(SOURCES:.v=.vo)
# No step of a proof takes more than seconds, so the timeout only stops one that hangs.
COQFLAGS := $(shell sed 's/-arg //g' _CoqProject) -set 'Default Timeout=300'
RUNS := ../../testdata/proofs/runs.jsonl

.PHONY: all compile audit check-runs runs mutants clean
all: audit check-runs

compile: $(OBJECTS)

audit: compile
	./audit_test.sh
	./audit.sh

check-runs: instances/Runs.vo
	./write-runs.sh | diff $(RUNS) -

# Rewrites the stored runs, after a change to the model.
runs: instances/Runs.vo
	./write-runs.sh > $(RUNS).new && mv $(RUNS).new $(RUNS)

# Shows that a wrong line in the model breaks a proof, or the comparison with Go.
mutants: compile
	./mutants.sh

%.vo: %.v
	coqc $(COQFLAGS) $<

.depend: $(SOURCES)
	@coqdep -Q . Spanclip $(SOURCES) > $@

clean:
	rm -rf $(foreach end,*.vo *.vok *.vos *.glob .*.aux .*.cache,$(end) */$(end)) .depend

include .depend
