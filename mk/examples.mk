# Each examples/*.c is a driver. It sees the public headers and the shared library only.
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
DRIVER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard examples/common/*.c))
DRIVER_FLAGS = $(PUBLIC_FLAGS) -Iexamples

define compile_driver
@mkdir -p $(@D)
$(CC) $(DRIVER_FLAGS) $(CFLAGS) -MMD -MP -c $< -o $@
endef
link_driver = $(CC) $(CFLAGS) $(LDFLAGS) $^ -Wl,-rpath,'$$ORIGIN/..' -lm -o $@

.PHONY: examples
all: examples

examples: $(EXAMPLES) ## the drivers, in build/examples

$(BUILD)/examples/%.o: examples/%.c
	$(compile_driver)

$(EXAMPLES): %: %.o $(DRIVER_OBJECTS) $(SHARED)
	$(link_driver)
