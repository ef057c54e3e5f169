PYTHON ?= python3
VENV := .cache/venv
BIN := $(VENV)/bin
GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(CURDIR)/.cache/golangci-$(GOLANGCI_VERSION)/golangci-lint

.PHONY: test test-go test-python lint lint-go lint-python linter cross library wheel bench

test: test-go test-python

test-go:
	go test ./...

test-python: $(VENV)/ready library
	$(BIN)/pytest -q

lint: lint-go lint-python

lint-go: $(GOLANGCI)
	go vet ./...
	$(GOLANGCI) run
	cd internal/arithmetic/kernel/gen && $(GOLANGCI) run

linter: $(GOLANGCI)

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

lint-python: $(VENV)/ready
	$(BIN)/ruff check .
	$(BIN)/mypy

# Nothing runs these builds, so they skip the optimizer.
cross:
	GOOS=darwin GOARCH=arm64 go build -gcflags='all=-N -l -dwarf=false' ./...
	GOOS=windows GOARCH=amd64 go build -gcflags='all=-N -l -dwarf=false' ./...

# The Go core, where an editable install of the Python package looks for it.
library:
	go build -buildmode=c-shared -buildvcs=false -o python/riata/lib/libriata.so ./cmd/libriata

wheel: $(VENV)/ready
	$(BIN)/pip wheel --no-deps --wheel-dir dist .

bench:
	bench/run

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
