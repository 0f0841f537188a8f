# `make setup check` must install first, and then probe the compiler and Python anew. Make does just that
# for an included file: it remakes the file before any goal, and starts over.
run_setup = sh tools/setup.sh $(if $(filter lint%,$(MAKECMDGOALS)),--lint) \
    $(if $(filter validate,$(MAKECMDGOALS)),--validate) $(if $(filter %mpi,$(MAKECMDGOALS)),--mpi)
dry_run := $(findstring n,$(firstword -$(MAKEFLAGS)))

.PHONY: setup always

setup: ## install what building and testing need; `make setup lint` adds the linters
	@$(if $(dry_run),$(run_setup),:)

ifneq ($(filter setup,$(MAKECMDGOALS)),)
ifeq ($(MAKE_RESTARTS)$(dry_run),)
include $(BUILD)/setup.stamp
$(BUILD)/setup.stamp: always
	@$(run_setup)
	@mkdir -p $(@D) && touch $@
endif
endif
