# `make help` lists the targets.
VERSION := $(shell cat VERSION)
SONAME := librd.so.1

BUILD ?= build
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DATA ?= ../shared/data
CFLAGS ?= -O2
OPENMP ?= -fopenmp
LIBS ?= -lopenblas -lmetis $(OPENMP) -lm
OBJCOPY ?= objcopy

ifeq ($(filter -j%,$(MAKEFLAGS))$(filter-out 0,$(MAKELEVEL)),)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

version_part = $(word $(1),$(subst ., ,$(VERSION)))
PUBLIC_FLAGS = -std=c11 -D_XOPEN_SOURCE=700 -Iinclude $(CPPFLAGS) $(WARNINGS)
LIB_FLAGS = $(PUBLIC_FLAGS) -Ilib $(OPENMP) -fPIC -fvisibility=hidden -fno-math-errno \
    -DRD_MAJOR=$(call version_part,1) -DRD_MINOR=$(call version_part,2) -DRD_PATCH=$(call version_part,3)

# A *_simd.c file is compiled once for each instruction set; lib/base/isa.c picks one at run time.
ISAS := scalar baseline
ISA_FLAGS_scalar := -DRD_LANES=1 -fno-tree-vectorize -fno-tree-slp-vectorize
ISA_FLAGS_baseline := -DRD_LANES=2
ISA_FLAGS_avx2 := -DRD_LANES=4 -mavx2 -mfma -ffp-contract=fast
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine)),)
ISAS += avx2
LIB_FLAGS += -DRD_HAVE_AVX2
endif

SIMD_SOURCES := $(wildcard lib/*/*_simd.c)
SOURCES := $(filter-out $(SIMD_SOURCES),$(wildcard lib/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(foreach isa,$(ISAS),$(SIMD_SOURCES:%.c=$(BUILD)/%.$(isa).o))
SHARED := $(BUILD)/$(SONAME)

.PHONY: all lib clean help
.DELETE_ON_ERROR:
.SECONDARY:

all: lib ## the libraries and the examples

lib: $(BUILD)/librd.so $(BUILD)/librd.a ## the shared and static libraries

$(BUILD)/lib/%.o: lib/%.c
	@mkdir -p $(@D)
	$(CC) $(LIB_FLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/lib/base/version.o: VERSION

define isa_rule
$(BUILD)/lib/%.$(1).o: lib/%.c
	@mkdir -p $$(@D)
	$$(CC) $$(LIB_FLAGS) $$(CFLAGS) $$(ISA_FLAGS_$(1)) -DRD_ISA=$(1) -MMD -MP -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rule,$(isa))))

$(SHARED): $(OBJECTS) lib/librd.map
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,--version-script=lib/librd.map \
	    $(OBJECTS) $(LIBS) -o $@

$(BUILD)/librd.so: $(SHARED)
	ln -sf $(SONAME) $@

# One object with its internal symbols made local, so a static link sees only the public names too.
$(BUILD)/librd.a: $(OBJECTS)
	$(LD) -r $(OBJECTS) -o $(BUILD)/librd.o
	$(OBJCOPY) --localize-hidden $(BUILD)/librd.o
	$(RM) $@ && $(AR) rcs $@ $(BUILD)/librd.o

clean: ## remove the build folder
	$(RM) -r $(BUILD)

help: ## this list
	@sed -n 's/^\([a-z-]*\):.* ## /\1\t/p' $(MAKEFILE_LIST) | sort | expand -t 16

include $(wildcard mk/*.mk)
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
