# One libFuzzer target for each parser, under AddressSanitizer and UBSan, seeded from test/samples.
# An input that fails is left in $(BUILD)/fuzz; run the target on that file to see it again.
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 300
FUZZ_READERS ?= gmsh su2 medit triangle adcirc sms raster series

FUZZ := $(BUILD)/fuzz
FUZZ_FLAGS = $(PUBLIC_FLAGS) -Ilib -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_LIMITS = -max_total_time=$(FUZZ_SECONDS) -max_len=8192 -timeout=10 -rss_limit_mb=1024 -malloc_limit_mb=64
FUZZ_SOURCES := lib/base/memory.c lib/base/status.c lib/base/team.c lib/base/mail.c $(wildcard lib/mesh/*.c) \
    $(wildcard $(patsubst %,lib/io/%*.c,draft gmsh key_table number raster read_ series table text))
FUZZ_OBJECTS := $(FUZZ_SOURCES:%.c=$(FUZZ)/%.o)

.PHONY: fuzz fuzz-targets

$(FUZZ)/lib/%.o: lib/%.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ)/fuzz_%: test/fuzz/fuzz_reader.c $(FUZZ_OBJECTS)
	$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -DFUZZ_READER='"$*"' $^ -lmetis -lm -o $@

$(FUZZ)/corpus/%:
	mkdir -p $@ && cp test/samples/$*/* $@

# The files of one mesh make one input, with form feeds between them.
$(FUZZ)/corpus/triangle:
	mkdir -p $@ && for mesh in $(basename $(notdir $(wildcard test/samples/triangle/*.node))); do \
	    for part in node ele edge face poly; do \
	        cat test/samples/triangle/$$mesh.$$part 2>/dev/null; printf '\f'; \
	    done > $@/$$mesh; \
	done

fuzz-targets: $(FUZZ_READERS:%=$(FUZZ)/fuzz_%) $(FUZZ_READERS:%=$(FUZZ)/corpus/%)

fuzz: fuzz-targets ## fuzz each reader in turn; FUZZ_SECONDS=300, FUZZ_READERS=gmsh
	for reader in $(FUZZ_READERS); do \
	    $(FUZZ)/fuzz_$$reader $(FUZZ_LIMITS) -artifact_prefix=$(FUZZ)/$$reader- $(FUZZ)/corpus/$$reader || exit 1; \
	done

-include $(FUZZ_OBJECTS:.o=.d)
