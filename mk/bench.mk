# Each bench/*.c is a driver like the examples. BENCH=flux keeps those whose name holds "flux".
BENCH ?=
BENCHMARKS := $(patsubst %.c,$(BUILD)/%,$(wildcard bench/*.c))

.PHONY: bench benchmarks

benchmarks: $(BENCHMARKS)

bench: $(BENCHMARKS) ## build and run the benchmarks; BENCH=flux picks some
	@set -e; for program in $(call matching,$(BENCH),$^); do echo "== $$program"; $$program; done

$(BUILD)/bench/%.o: bench/%.c
	$(compile_driver)

$(BENCHMARKS): %: %.o $(patsubst %.c,$(BUILD)/%.o,$(wildcard examples/common/*.c)) $(SHARED)
	$(link_driver)
