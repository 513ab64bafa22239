PYTHON ?= python3
BIN := .venv/bin
LOCAL_DATA := $(wildcard ../shared/pcm-dpc)
LOCAL_FEEDS := $(wildcard ../shared/feeds)

.PHONY: install run test quick-test lint axe check-wheel catalogues

install: .venv/installed

run: install
	PHASEWATCH_FEEDS="$${PHASEWATCH_FEEDS:-$(LOCAL_FEEDS)}" \
	PHASEWATCH_SOURCE="$${PHASEWATCH_SOURCE:-$(or $(LOCAL_DATA),dpc)}" $(BIN)/python app.py

# Two workers fill the cores, so threads for linear algebra would only get in their way.
test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal $(CHOSEN)

quick-test: CHOSEN = -m "not slow and not browser"
quick-test: test

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Adds new messages to each language's catalogue, and drops those that are gone.
catalogues: install
	$(BIN)/pybabel -q extract -F .ci/babel.cfg --no-location --no-wrap -o .venv/messages.pot phasewatch
	for file in phasewatch/locales/*.po; do \
	  $(BIN)/pybabel -q update -i .venv/messages.pot -o $$file -l $$(basename $$file .po) \
	    --no-wrap --no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date; \
	done

axe: install
	npm install --silent --no-save --no-package-lock --prefix .venv axe-core@4.14.1

check-wheel: .venv/installed-dev
	rm -rf build dist
	$(BIN)/python -m build --quiet --wheel
	PYTHONPATH=. $(BIN)/python .ci/check_install.py $(or $(PACKAGE),dist/*.whl)

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
