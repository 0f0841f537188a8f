C_FILES := $(wildcard include/rd/*.h lib/*/*.[ch] test/*.[ch] bench/*.[ch] examples/*.[ch] examples/*/*.[ch])
PYTHON_FOLDERS := $(wildcard bindings/python test tools examples bench docs validation setup.py)
MPI_C_FILES := $(wildcard mpi/*.c mpi/rd/*.h bench/mpi/*.c)
TIDY_STAMPS := $(patsubst %,$(BUILD)/tidy/%.ok,$(filter-out examples/mpi/%,$(filter %.c,$(C_FILES))))
MAN_EXAMPLES := $(patsubst man/%.3,$(BUILD)/man/%.ok,$(wildcard man/*.3))
LINTS := lint-format lint-tidy lint-python lint-man lint-api lint-abi lint-layers lint-install

.PHONY: lint format $(LINTS)

lint: $(LINTS) ## formatting, static analysis, man pages, the agreement of the interfaces, and installing

format: ## format the C and Python sources
	clang-format -i $(C_FILES) $(MPI_C_FILES)
	$(PYTHON) -m ruff check --quiet --fix-only --select I $(PYTHON_FOLDERS)
	$(PYTHON) -m ruff format --quiet $(PYTHON_FOLDERS)

lint-format:
	@clang-format --dry-run -Werror $(C_FILES) $(MPI_C_FILES)
	@$(PYTHON) -m ruff format --quiet --check $(PYTHON_FOLDERS)

lint-python:
	@$(PYTHON) -m ruff check --quiet $(PYTHON_FOLDERS)
	@$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy bindings/python/librd tools validation

# This also compiles every file with clang's warnings. The path-sensitive analysis, which takes most of the
# time, gets a budget for each function and leaves the tests out.
lint-tidy: $(TIDY_STAMPS)

$(BUILD)/tidy/%.ok: % .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $(if $(filter test/%,$<),'--checks=-clang-analyzer-*') $< -- $(LIB_FLAGS) -Iexamples -I$(BUILD)/test \
	    -Wall -Wextra $(if $(filter %_simd.c,$<),-DRD_LANES=2 -DRD_ISA=baseline) \
	    -Xclang -analyzer-config -Xclang max-nodes=20000 > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint-man: $(MAN_EXAMPLES)
	@mandoc -Tlint -Wwarning $(wildcard man/*.[1-9] mpi/*.3)

# The program under EXAMPLES must compile, and end with success in an empty folder.
$(BUILD)/man/%.c: man/%.3
	@mkdir -p $(@D)
	@sed -n '/^\.SH EXAMPLES/,/^\.EE/p' $< | sed -e '1,/^\.EX/d' -e '$$d' \
	    -e 's/\\&//g' -e 's/\\-/-/g' -e "s/\\\\(aq/'/g" -e 's/\\e/\\/g' > $@

$(BUILD)/man/%.ok: $(BUILD)/man/%.c $(SHARED)
	@$(RM) -r $(@D)/$* && mkdir $(@D)/$*
	@$(CC) -std=c11 -Iinclude -Wall -Wextra -Werror $^ -Wl,-rpath,$(abspath $(BUILD)) -lm -o $(@D)/$*/example
	@cd $(@D)/$* && ./example > output.txt || { echo "the example of $*(3) failed"; cat output.txt; exit 1; }
	@touch $@

lint-api: $(SHARED) $(BUILD)/librd.a
	@$(PYTHON) tools/check_api.py $^
	@$(PYTHON) -m tools.bind check

lint-layers:
	@$(PYTHON) tools/check_layers.py

lint-install: lib
	@MAKE="$(MAKE) BUILD=$(BUILD)" CC="$(CC)" PYTHON="$(PYTHON)" sh tools/check_install.sh
