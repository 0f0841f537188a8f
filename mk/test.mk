# Each test/test_<topic>.c is a Check program, linked to the library's objects so that it can use
# the internal headers. TEST=space keeps the C and Python tests whose file name holds "space".
PYTHON ?= $(if $(wildcard .venv/bin/python),.venv/bin/python,python3)
TEST ?=

CHECK_CFLAGS = $(shell pkg-config --cflags check)
CHECK_LIBS = $(shell pkg-config --libs check)
matching = $(foreach file,$(2),$(if $(findstring $(or $(1),.),$(notdir $(file)).),$(file)))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(call matching,$(TEST),$(wildcard test/test_*.c)))
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out test/test_%,$(wildcard test/*.c)))
PYTHON_TESTS := $(call matching,$(TEST),$(wildcard test/python/test_*.py))
TEST_ENV = RD_TEST_DATA=$(abspath $(DATA)) RD_TEST_BUILD=$(abspath $(BUILD))
PYTHON_ENV = LIBRD_LIBRARY=$(abspath $(SHARED)) PYTHONPATH=$(abspath bindings/python)

.PHONY: check check-c check-python check-wheel sanitize

$(BUILD)/test/%.o: test/%.c
	@mkdir -p $(@D)
	$(CC) $(LIB_FLAGS) -I$(@D) $(CHECK_CFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/test/test_arguments.o $(BUILD)/tidy/test/test_arguments.c.ok: $(BUILD)/test/calls.inc

$(BUILD)/test/calls.inc: $(wildcard include/rd/*.h) tools/bind/calls.py tools/headers.py
	@mkdir -p $(@D)
	$(PYTHON) -m tools.bind.calls > $@

# Wrapping calloc lets a test make any allocation fail.
$(BUILD)/test/test_%: $(BUILD)/test/test_%.o $(TEST_SUPPORT) $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--wrap=calloc $^ $(CHECK_LIBS) $(LIBS) -o $@

# One program at a time: threaded tests that compete for cores spin at their barriers.
run_c_tests = failed=0; for program in $(TEST_PROGRAMS); do $(TEST_ENV) $$program || failed=1; done; exit $$failed
# The Python tests do share the cores, so their threads sleep at barriers.
run_python_tests = $(if $(PYTHON_TESTS),$(TEST_ENV) $(PYTHON_ENV) OMP_WAIT_POLICY=passive \
    $(PYTHON) -m pytest -q -n auto --maxprocesses 4 $(PYTHON_TESTS))

check: all $(TEST_PROGRAMS) ## the C and Python tests; TEST=space picks some
	@$(run_c_tests)
	@$(run_python_tests)

check-c: $(TEST_PROGRAMS) ## the C tests
	@$(run_c_tests)

check-python: all ## the Python tests
	@$(run_python_tests)

sanitize: ## the C tests under AddressSanitizer and UBSan
	$(MAKE) BUILD=$(BUILD)/sanitize check-c \
	    CFLAGS="-O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all"

check-wheel: ## build the Python package with pip, and try it
	sh tools/check_wheel.sh $(PYTHON)
