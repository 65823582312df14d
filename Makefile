TARGET := $(or $(CARGO_TARGET_DIR),target)
# The fully optimised program, as `cargo install` builds it.
SHUNTCREW := $(TARGET)/release/shuntcrew

PINS := tests/requirements.txt
FETCH := python3 -m pip install --quiet --disable-pip-version-check --upgrade \
         --only-binary :all: --constraint $(PINS)
WITH_HIGHS := PATH="$(CURDIR)/.tools/bin:$$PATH"

# `make run` and `make test` share one quick build. It compiles CBC only if there is no other solver,
# or if BUNDLED=yes asks for it.
HAS_SOLVER = $(shell $(WITH_HIGHS); command -v cbc || command -v highs)
QUICK = --locked $(if $(BUNDLED),,$(if $(HAS_SOLVER),--no-default-features))

PYTHON_SCRIPTS = $(shell find benches docs src tests -name '*.py' -o -name '*.ipynb')
SHELL_SCRIPTS = $(wildcard .ci/*) $(shell find tests -name '*.sh')

.PHONY: build quick run test test-python bench paper lint

build:
	cargo build --release --locked

run:
	$(if $(HAS_SOLVER),,$(MAKE) .tools/bin/highs || echo "HiGHS could not be fetched, so CBC is compiled.")
	$(MAKE) quick
	$(WITH_HIGHS) "$(TARGET)/debug/shuntcrew" solve instances/wang2017

quick:
	cargo build $(QUICK)

test: .tools/bin/highs
	$(WITH_HIGHS) cargo test $(QUICK) --no-fail-fast

# Needs `pip install -r tests/requirements.txt`.
test-python: .tools/bin/highs quick
	$(WITH_HIGHS) SHUNTCREW_PROGRAM="$(abspath $(TARGET))/debug/shuntcrew" \
	    PYTHONPATH="$(CURDIR)/src/python" python3 -m pytest

# `make bench BENCH=rules` prints one table: size, nights, changes, proofs, paper, busiest or rules.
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
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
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
