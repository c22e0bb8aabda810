FUZZTIME ?= 1m
# A regular expression that picks fuzz targets.
FUZZ ?= .

PYTHON ?= python3
# For "make dist", such as linux/amd64. The default is all six.
PLATFORMS ?=

.PHONY: test check build proofs dist lint lint-python test-python generate bench bench-python solve-speed drift deficit exhaustive fuzz mutants experiments slurm-test

test:
	go test ./...

check:
	go run ./cmd/spanclip check

build:
	go build -o spanclip ./cmd/spanclip

# Needs Coq: see docs/proofs.md.
proofs:
	$(MAKE) -C spec/proofs

dist:
	go run ./cmd/internal/tools/dist $(PLATFORMS)

GENERATOR = optimized/internal/kernel/gen

lint:
	golangci-lint run ./...
	golangci-lint run --build-tags purego ./optimized/...
	cd $(GENERATOR) && golangci-lint run ./...

lint-python:
	cd cmd/python && $(PYTHON) -m flake8 && $(PYTHON) -m mypy

test-python: build
	SPANCLIP=$(CURDIR)/spanclip PYTHONPATH=$(CURDIR)/cmd/python $(PYTHON) -m pytest -q cmd/python/tests

generate:
	go generate ./...

# The rest are long. docs/testing.md says what each shows.

bench:
	go test -p 1 -run '^$$' -bench . -benchtime 1x -timeout 30m ./internal/sim ./cmd/internal/protocol ./optimized ./oracle

# Needs pandas and SciPy.
solve-speed: build
	$(PYTHON) cmd/internal/tools/solvespeed/solvespeed.py ./spanclip

bench-python: build
	SPANCLIP=$(CURDIR)/spanclip $(PYTHON) cmd/python/bench_step.py

drift:
	go test ./optimized -run TestNoDrift -v -timeout 30m -drift-steps 1e9

deficit:
	go test ./fuzz -run TestDeficitAgainstT -v -timeout 30m -deficit-horizon 1e5

exhaustive:
	go run ./cmd/spanclip check --exhaustive

fuzz:
	fuzz/run.sh $(FUZZTIME) '$(FUZZ)'

mutants:
	go run ./cmd/internal/tools/mutants $(MUTANTS)

experiments:
	go run ./cmd/internal/tools/experiments

slurm-test:
	docs/slurm/test.sh
