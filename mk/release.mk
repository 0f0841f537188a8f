# What is generated from the public headers, and the promise of docs/abi.md.
ABI_BASELINE := abi/librd.abi

.PHONY: bindings baseline lint-abi check-threads check-clean-root

bindings: ## regenerate the Fortran module and the C++ header
	@$(PYTHON) -m tools.bind bindings

baseline: bindings $(BUILD)/abi/librd.abi ## for a release: the bindings, and the ABI that later ones must keep
	@$(PYTHON) -m tools.bind constants
	cp $(BUILD)/abi/librd.abi $(ABI_BASELINE)

# abidw reads a library of empty functions, which knows the public headers only: from the real one it would
# record the handles' private layouts. lint-api checks that the real one exports just these functions.
$(BUILD)/abi/librd.abi: $(wildcard include/rd/*.h) lib/librd.map tools/bind/stubs.py tools/headers.py
	@mkdir -p $(@D)
	@$(PYTHON) -m tools.bind.stubs | $(CC) -std=c11 -Iinclude -g -fPIC -shared -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=lib/librd.map -x c - -o $(@D)/stubs.so
	@abidw --no-architecture --no-corpus-path --no-comp-dir-path --no-elf-needed --no-show-locs \
	    --type-id-style hash $(@D)/stubs.so --out-file $@

lint-abi: $(BUILD)/abi/librd.abi
	@abidiff --no-added-syms $(ABI_BASELINE) $<

# ThreadSanitizer understands clang's OpenMP, and not gcc's. This is also the build that shows clang's warnings.
check-threads: ## the tests of host threads, built by clang with ThreadSanitizer
	TSAN_OPTIONS="halt_on_error=1 ignore_noninstrumented_modules=1" $(MAKE) BUILD=$(BUILD)/threads CC=clang \
	    CFLAGS="-O1 -gline-tables-only -fsanitize=thread" check-c TEST=process

check-clean-root: ## for a release: the README's commands as a plain user in a new Debian (needs root and debootstrap)
	@mkdir -p $(BUILD) && env -u MAKEFLAGS -u MAKELEVEL sh tools/check_clean_root.sh $(BUILD)/clean-root
