# Each bench/*.c is a driver like the examples. BENCH=flux keeps those whose name holds "flux".
BENCH ?=
BENCHMARKS := $(patsubst %.c,$(BUILD)/%,$(wildcard bench/*.c))

.PHONY: bench benchmarks bench-roofline

benchmarks: $(BENCHMARKS)

bench: $(BENCHMARKS) ## build and run the benchmarks; BENCH=flux picks some
	@set -e; for program in $(call matching,$(BENCH),$^); do echo "== $$program"; $$program; done

bench-roofline: $(BUILD)/bench/kernels $(BUILD)/bench/peak ## the kernels against the core's peaks (needs valgrind and perf)
	@OPENBLAS_NUM_THREADS=1 $(PYTHON) bench/roofline.py $(BUILD)

$(BUILD)/bench/%.o: bench/%.c
	$(compile_driver)

$(BENCHMARKS): %: %.o $(patsubst %.c,$(BUILD)/%.o,$(wildcard examples/common/*.c)) $(SHARED)
	$(link_driver)
