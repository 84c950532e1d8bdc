CARGO ?= cargo

.PHONY: build test lint conformance bench testdata

build:
	$(CARGO) build --locked --release

test:
	$(CARGO) test --locked --workspace

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) check --locked --workspace --all-targets

# Without OLDIRON_CORPUS these tests are listed as ignored.
conformance:
	$(CARGO) test --locked --workspace --tests -- $(if $(OLDIRON_CORPUS),--ignored) conformance

BENCH ?= $(basename $(notdir $(wildcard bench/src/bin/*)))
bench:
	$(CARGO) build --locked --release --workspace
	@for name in $(BENCH); do echo $$name; target/release/$$name || exit; done

testdata: build
	@for makefile in testdata/*/Makefile; do $(MAKE) -B -C $$(dirname $$makefile) || exit; done
