PYTHON ?= python3
VENV := .cache/venv
BIN := $(VENV)/bin
GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(CURDIR)/.cache/golangci-$(GOLANGCI_VERSION)/golangci-lint

.PHONY: test test-go test-python test-r lint lint-go lint-python lint-r linter cross dist library wheel sdist test-wheel \
	r-library r-tarball check-r bench

test: test-go test-python test-r

test-go:
	go test ./...

test-python: $(VENV)/ready library
	$(BIN)/pytest -q

R_LIBRARY := $(CURDIR)/.cache/r
HAS_R = Rscript -e 'quit(status = !all(c("Matrix", "jsonlite", "testthat") %in% .packages(TRUE)))' 2>/dev/null

test-r:
	@if $(HAS_R); then $(MAKE) r-library && R_LIBS=$(R_LIBRARY) sh -c 'cd r/tests && Rscript testthat.R && cd ../.. && Rscript r/manual.R'; \
	else echo "Skipping the R package's tests, which need R with Matrix, jsonlite and testthat."; fi

r-library:
	mkdir -p $(R_LIBRARY)
	R CMD INSTALL --clean --library=$(R_LIBRARY) r

r-tarball:
	r/tarball dist

# It installs the tarball outside the clone, and runs the examples. Its notes may stay.
check-r:
	folder=$$(mktemp -d) && r/tarball $$folder && cd $$folder && R CMD check --no-manual --no-tests riata_*.tar.gz && \
		! grep WARNING riata.Rcheck/00check.log && rm -rf $$folder

lint: lint-go lint-python lint-r

lint-r: r-library
	R_LIBS=$(R_LIBRARY) Rscript -e 'found <- lintr::lint_dir("r"); print(found); quit(status = length(found) > 0)'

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

# An archive of the program for each target, and their checksums.
VERSION := $(shell sed -n 's/^const Number = "\(.*\)"/\1/p' internal/version/version.go)
TARGETS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
STAGE := .cache/dist
SHA256 = $(shell command -v sha256sum || echo shasum -a 256)

dist:
	rm -rf $(STAGE) dist/riata_*_*.tar.gz dist/riata_*_*.zip dist/SHA256SUMS
	mkdir -p dist
	set -e; for target in $(TARGETS); do \
		os=$${target%-*} arch=$${target#*-}; name=riata_$(VERSION)_$${os}_$$arch; \
		mkdir -p $(STAGE)/$$name; \
		cp LICENSE $(STAGE)/$$name; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags='-s -w' -o $(STAGE)/$$name/ ./cmd/riata; \
		if [ $$os = windows ]; then (cd $(STAGE) && $(PYTHON) -m zipfile -c "$(CURDIR)/dist/$$name.zip" $$name); \
		else tar -czf dist/$$name.tar.gz -C $(STAGE) $$name; fi; \
	done
	cd dist && $(SHA256) riata_$(VERSION)_* > SHA256SUMS

# The Go core, where an editable install of the Python package looks for it.
library:
	go build -buildmode=c-shared -buildvcs=false -o python/riata/lib/libriata.so ./cmd/libriata

# On Linux, zig links against an old glibc whatever this machine has, and auditwheel checks that.
GLIBC := 2.28
ARCH := $(shell uname -m)
RAW_WHEELS := .cache/wheel

ifeq ($(shell uname -s),Linux)
wheel: $(VENV)/wheel-ready
	rm -rf $(RAW_WHEELS) dist/*.whl
	CC="$$($(BIN)/python -c 'import ziglang; print(*ziglang.__path__)')/zig cc -target $(ARCH)-linux-gnu.$(GLIBC)" \
		$(BIN)/hatchling build --target wheel --directory $(RAW_WHEELS)
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --only-plat --plat manylinux_$(subst .,_,$(GLIBC))_$(ARCH) \
		--wheel-dir dist $(RAW_WHEELS)/*.whl
else
wheel: $(VENV)/ready
	rm -f dist/*.whl
	$(BIN)/hatchling build --target wheel
endif

sdist: $(VENV)/ready
	$(BIN)/hatchling build --target sdist

# With nothing on PATH, there is no Go or C to fall back on.
test-wheel: wheel
	rm -rf $(RAW_WHEELS)
	PATH= $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $(RAW_WHEELS) dist/*.whl
	PATH= PYTHONPATH=$(RAW_WHEELS) $(BIN)/python python/tests/installed.py $(RAW_WHEELS)

bench:
	bench/run

$(VENV)/wheel-ready: $(VENV)/ready
	$(BIN)/pip install --quiet --disable-pip-version-check auditwheel patchelf ziglang
	touch $@

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
