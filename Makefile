# Needs Python 3.11 or newer, make and a C++ compiler. Everything else comes from pip, at the pinned versions.
PYTHON ?= python3

RUN := .venv-run/bin
TEST := .venv-test/bin
BUILD_TOOLS := scikit-build-core nanobind cmake ninja
NEW_PIP := pip>=25.3
KERNEL = $(shell find hybrid/kernel -name '*.cpp' -o -name '*.hpp')

# Where ccache is installed, the environments and branches share compiled objects.
export CMAKE_CXX_COMPILER_LAUNCHER ?= $(shell command -v ccache)
export CCACHE_BASEDIR ?= $(CURDIR)

.PHONY: run test test-slow test-sanitized fuzz notebooks lint stubs constraints clean fresh-stubs always
.SECONDARY:

run: .venv-run/installed
	$(RUN)/hybrid solve radio-links --strategy lockstep --trace

test: .venv-test/installed .venv-test/pyinterval
	$(TEST)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-slow: .venv-test/installed
	$(TEST)/pytest -m slow

# TESTS names some files or folders, in place of all.
test-sanitized: .venv-test/installed
	PATH="$(abspath $(TEST)):$$PATH" tests/sanitized/run -m pytest --capture=sys $(TESTS)

# PARSERS names some of the parsers, in place of all. Each gets FUZZ_SECONDS of processor time.
FUZZ_SECONDS ?= 600
fuzz: .venv-test/installed
	$(TEST)/pip install --quiet --constraint constraints.txt atheris
	PYTHONPATH=tests $(TEST)/python -m fuzz --seconds $(FUZZ_SECONDS) $(PARSERS)

# Runs the notebooks, and stores their outputs in them.
notebooks: .venv-test/installed .venv-test/pyinterval
	PYTHONPATH=tests $(TEST)/python -m support.notebooks

# mypy follows folders, so build/typed shows it adapters/ and problems/ under the names that they install as.
lint: fresh-stubs
	$(TEST)/ruff check .
	$(TEST)/ruff format --check .
	$(TEST)/lint-imports --no-cache
	$(TEST)/clang-format --dry-run --Werror $(KERNEL)
	@diff -r hybrid/_kernel build/stubs/_kernel || { echo "The kernel's stubs are out of date: run make stubs"; exit 1; }
	@mkdir -p build/typed/hybrid && ln -sf ../../../adapters ../../../problems build/typed/hybrid
	MYPYPATH=build/typed $(TEST)/mypy -p hybrid -p hybrid.adapters -p hybrid.problems

stubs: fresh-stubs
	rm -rf hybrid/_kernel
	cp -R build/stubs/_kernel hybrid/_kernel

fresh-stubs: .venv-test/installed
	@rm -rf build/stubs
	$(TEST)/python -m nanobind.stubgen --quiet --module hybrid._kernel --recursive --output-dir build/stubs

# Pins the newest versions. Run it with Python 3.11, since the newer ones can install whatever that one can.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '$(NEW_PIP)'
	build/pins/bin/pip install --quiet --build-constraint build-constraints.txt $(BUILD_TOOLS) '.[dev,fuzz,pyinterval]'
	echo '# Written by `make constraints`.' > constraints.txt
	build/pins/bin/pip list --format freeze --exclude hybrid-solver --exclude pip --exclude setuptools >> constraints.txt

clean:
	rm -rf .venv-run .venv-test build

.venv-%/tools: constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed: set PYTHON")'
	rm -rf build/$*
	$(PYTHON) -m venv --clear .venv-$*
	.venv-$*/bin/pip install --quiet --constraint constraints.txt $(BUILD_TOOLS)
	@touch $@

# Editable, so that a change to a Python file needs no install. The build folder lasts, so that C++ rebuilds in part.
.venv-test/installed: EXTRAS := [dev]
.venv-%/installed: .venv-%/tools .venv-%/inputs pyproject.toml CMakeLists.txt $(KERNEL)
	@echo "Installing the dependencies and compiling the kernel: the first time takes a few minutes."
	PATH="$(CURDIR)/.venv-$*/bin:$$PATH" pip install --quiet --constraint constraints.txt --no-build-isolation \
		--config-settings build-dir=build/$* --editable '.$(EXTRAS)'
	@touch $@

# Apart from the rest, since its crlibm needs an old setuptools. Where it does not build, its tests skip, which fails CI.
.venv-test/pyinterval: .venv-test/installed build-constraints.txt
	$(TEST)/pip install --quiet '$(NEW_PIP)'
	-$(TEST)/pip install --quiet --constraint constraints.txt --build-constraint build-constraints.txt pyinterval && touch $@

# What else an install depends on: which source files exist, and the compiler's strictness. Rewritten only on a change.
.venv-%/inputs: .venv-%/tools always
	@{ echo "$(HYBRID_WARNINGS_AS_ERRORS)"; find hybrid adapters problems -name '*.py' -o -name '*.?pp' | sort; } > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@
