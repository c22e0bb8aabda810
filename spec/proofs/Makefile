# `make` proves everything, audits the proofs, and checks that the stored runs of
# the model are current. `make math/Sums.vo` builds one file.
TRANSLATION := source/Translation.v
SOURCES := $(filter-out $(TRANSLATION),$(wildcard *.v */*.v))
OBJECTS := $(SOURCES:.v=.vo)
# No step of a proof takes more than seconds, so the timeout only stops one that hangs.
COQFLAGS := $(shell sed 's/-arg //g' _CoqProject) -set 'Default Timeout=300'
RUNS := ../../testdata/proofs/runs.jsonl

GO2COQ := ../../cmd/internal/tools/go2coq

.PHONY: all everything compile audit check-runs runs mutants clean always

# Uses every core, unless -j says how many.
all:
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN)) everything

everything: audit check-runs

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

# The file is replaced only if it differs, so that unchanged proofs do not run again.
$(TRANSLATION): always
	go run $(GO2COQ) -fresh slices_Repeat,Problem_Feature,inverse_times -primitive validate,checkAct,checkObserve,checkMemory,checkLinearMemory,checkFinite,firstError,gram,inverse,scaledIdentity,gram_plusOuter,gram_det,gram_inverse,inverse_times,twice,less,unavailable,learnedQ,learnedWeight ../../reference NewUCBCVI NewUCBCVIPrinted UCBCVI_Act UCBCVI_Observe NewLSCVI LSCVI_Act LSCVI_Observe > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(TRANSLATION)o: source/Primitives.vo

# coqdep only needs the translation to exist.
.depend: $(SOURCES)
	@[ -e $(TRANSLATION) ] || touch $(TRANSLATION)
	@coqdep -Q . Spanclip $(SOURCES) > $@

clean:
	rm -rf $(foreach end,*.vo *.vok *.vos *.glob .*.aux .*.cache,$(end) */$(end)) .depend $(TRANSLATION)*

include .depend
