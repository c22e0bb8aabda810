# `make` proves everything, audits the proofs, checks that the stored runs of the model are
# current, and runs the translator's tests. `make math/Sums.vo` builds one file.
TRANSLATION := source/Translation.v
SOURCES := $(filter-out $(TRANSLATION),$(wildcard *.v */*.v))
OBJECTS := $(SOURCES:.v=.vo)
# No step of a proof takes more than seconds, so the timeout only stops one that hangs.
COQFLAGS := $(shell sed 's/-arg //g' _CoqProject) -set 'Default Timeout=300'
STORED := ../../testdata/proofs
RUNS := runs anytime-cvi anytime-lscvi
GO2COQ := ../../cmd/internal/tools/go2coq

.PHONY: all everything compile audit check-runs check-translator runs mutants source-mutants clean always

# Uses every core, unless -j says how many.
all:
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN)) everything

everything: audit check-runs check-translator

compile: $(OBJECTS)

audit: compile
	./audit_test.sh
	./audit.sh

check-runs: instances/Runs.vo instances/AnytimeRuns.vo
	for name in $(RUNS); do ./write-runs.sh $$name | diff $(STORED)/$$name.jsonl - || exit 1; done

# Runs translated programs in Coq, and compares their results with Go's.
check-translator:
	go test $(GO2COQ) -coq

# Rewrites the stored runs, after a change to the model.
runs: instances/Runs.vo instances/AnytimeRuns.vo
	for name in $(RUNS); do \
		./write-runs.sh $$name > $$name.new && mv $$name.new $(STORED)/$$name.jsonl || exit 1; \
	done

# Shows that a wrong line in the model breaks a proof, or the comparison with Go.
mutants: compile
	./mutants.sh

# Shows that a wrong line of Go breaks a proof, and that a renaming does not.
source-mutants: source/SourceInstances.vo
	source/mutants.sh

%.vo: %.v
	coqc $(COQFLAGS) $<

# If a proof about the Go source breaks, this names the Go function.
source/%.vo: source/%.v
	source/prove.sh coqc $(COQFLAGS) $<

# The file is replaced only if it differs, so that unchanged proofs do not run again.
$(TRANSLATION): always
	go run $(GO2COQ) > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(TRANSLATION)o: source/Primitives.vo

# coqdep only needs the translation to exist. What was built from a file that has moved must go.
.depend: $(SOURCES)
	@rm -f $(filter-out $(OBJECTS) $(TRANSLATION)o,$(wildcard *.vo */*.vo))
	@[ -e $(TRANSLATION) ] || touch $(TRANSLATION)
	@coqdep -Q . Spanclip $(SOURCES) > $@

clean:
	rm -rf $(foreach end,*.vo *.vok *.vos *.glob .*.aux .*.cache,$(end) */$(end)) .depend $(TRANSLATION)*

include .depend
