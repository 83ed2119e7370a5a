PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
DATA ?=

.PHONY: check test lint oldest report

check: $(VENV)/.installed
	$(BIN)/python -m okpverify check

test: $(VENV)/.tools
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests, with every dependency at its lower bound in pyproject.toml.
oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '"[][a-z0-9-]+>=[0-9.]+[";]' pyproject.toml | grep -vE 'setuptools|ruff|mypy|import-linter|playwright' \
		| sed 's/[";]//g; s/>=/==/' | sort -u > build/oldest/pins.txt
	build/oldest/bin/python -m pip install -e . -r build/oldest/pins.txt
	build/oldest/bin/python -m pytest -n auto --dist loadfile

# The committed report, which needs Coq. DATA=DIR adds the studies on the authors' recorded data, through a link,
# so that no path of this machine enters the report.
report: $(VENV)/.installed
	rm -rf build/report build/OKP
	$(BIN)/python -m okpverify check --out build/report
	$(BIN)/python -m okpverify coq --out build/report
	$(BIN)/python -m okpverify sweep mix pursuit zcl --range 1 100 --prediction 10 --param "profile=c*error" \
		--over critical=2.5,4,6,8,9,9.9,10,11,15,20,30,40 --out build/report
	$(if $(DATA),ln -s "$(abspath $(DATA))" build/OKP)
	cd build && "$(abspath $(BIN))/python" -m okpverify experiment all $(if $(DATA),--data OKP) --out report
	rm -rf reports/paper build/report/tables/*-instances.csv build/report/.*.lock
	mv build/report reports/paper

$(BIN)/python:
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'okpverify needs Python 3.11 or later: set PYTHON')"
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	@echo "Installing okpverify and its dependencies into $(VENV). This happens once, and takes about two minutes."
	$(BIN)/python -m pip install -e .
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	@echo "Installing the test and lint tools into $(VENV). This happens once, and takes a few minutes."
	$(BIN)/python -m pip install -e ".[test,lint]"
	touch $@ $(VENV)/.installed
