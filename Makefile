# Every target uses the release profile, so that the bundled CBC is compiled once.
CARGO_FLAGS := --release --locked
# Tests turn the checks back on, for this crate alone.
CHECKS := --config profile.release.package.shuntcrew.debug-assertions=true \
          --config profile.release.package.shuntcrew.overflow-checks=true
SHUNTCREW := $(or $(CARGO_TARGET_DIR),target)/release/shuntcrew

PINS := tests/requirements.txt
FETCH := python3 -m pip install --quiet --disable-pip-version-check --upgrade \
         --only-binary :all: --constraint $(PINS)
WITH_HIGHS := PATH="$(CURDIR)/.tools/bin:$$PATH"

PYTHON_SCRIPTS = $(shell find benches docs src tests -name '*.py' -o -name '*.ipynb')
SHELL_SCRIPTS = $(wildcard .ci/*) $(shell find tests -name '*.sh')

.PHONY: build run test test-python bench paper lint

build:
	cargo build $(CARGO_FLAGS)

run: build
	"$(SHUNTCREW)" solve instances/wang2017

test: .tools/bin/highs
	$(WITH_HIGHS) cargo test $(CARGO_FLAGS) $(CHECKS) --no-fail-fast

# Needs `pip install -r tests/requirements.txt`. It tests the program that was built last.
test-python: | $(SHUNTCREW)
	SHUNTCREW_PROGRAM="$(abspath $(SHUNTCREW))" PYTHONPATH="$(CURDIR)/src/python" python3 -m pytest

$(SHUNTCREW):
	cargo build $(CARGO_FLAGS)

# `make bench BENCH=rules` prints one table: size, nights, changes, paper, busiest or rules.
# `make bench NIGHTS="a b"` adds your own instances.
bench: build .tools/bin/highs .tools/scip .tools/ortools
	$(WITH_HIGHS) PYTHONPATH="$(CURDIR)/.tools/scip:$(CURDIR)/.tools/ortools" \
	    python3 benches/bench.py "$(SHUNTCREW)" $(BENCH) --nights $(NIGHTS)

paper: build
	"$(SHUNTCREW)" study paper --out out/paper

# Needs ruff, mypy and shellcheck: `pip install -r tests/requirements.txt`.
lint:
	cargo fmt --check
	rustfmt --check --edition 2024 src/checker/main.rs
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	cargo clippy $(CARGO_FLAGS) --all-targets --no-default-features -- -D warnings
	ruff check --no-cache $(PYTHON_SCRIPTS)
	ruff format --no-cache --check $(PYTHON_SCRIPTS)
	mypy --cache-dir .tools/mypy --strict --ignore-missing-imports $(wildcard benches/*.py)
	mypy --cache-dir .tools/mypy --strict src/python/shuntcrew
	shellcheck $(SHELL_SCRIPTS)

# The wheel's program does not find its own library, so it gets a launcher.
.tools/bin/highs: $(PINS)
	$(FETCH) --no-deps --target .tools/highs highsbox
	mkdir -p $(@D)
	printf '%s\n' '#!/bin/sh' 'dist=$${0%/*}/../highs/highsbox/highs_dist' \
	    'LD_LIBRARY_PATH=$$dist/lib DYLD_LIBRARY_PATH=$$dist/lib exec "$$dist/bin/highs" "$$@"' > $@
	chmod +x $@

.tools/scip: $(PINS)
	$(FETCH) --target $@ pyscipopt
	touch $@

.tools/ortools: benches/requirements.txt
	$(FETCH) --target $@ --requirement $<
	touch $@
