CMAKEDIR ?= $(LIBDIR)/cmake/librd
HEADERS := $(wildcard include/rd/*.h) bindings/cxx/rd/rd.hpp bindings/fortran/librd.f90
MAN_PAGES := $(wildcard man/*.[1-9])

configure = sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
    -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@LIBS@|$(LIBS)|' $(1) > $(2) && chmod 644 $(2)

# Runs $(1) in the shell for each page, and $(2) for each other name on that page's NAME line.
for_each_page = set -e; for source in $(MAN_PAGES); do \
    page=$${source\#man/}; section=$${page\#\#*.}; folder="$(DESTDIR)$(MANDIR)/man$$section"; $(1); \
    for name in $$(sed -n '/^\.SH NAME/,/\\-/p' $$source | sed -e 1d -e 's/\\-.*//' -e 's/,/ /g'); do \
        link=$$name.$$section; [ -e man/$$link ] || $(2); \
    done; done

.PHONY: install uninstall

install: lib ## the libraries, headers and man pages, under DESTDIR and PREFIX
	install -d "$(DESTDIR)$(INCLUDEDIR)/rd" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(CMAKEDIR)"
	install -m 644 $(HEADERS) "$(DESTDIR)$(INCLUDEDIR)/rd"
	install -m 644 $(SHARED) $(BUILD)/librd.a "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/librd.so"
	@$(call configure,librd.pc.in,"$(DESTDIR)$(LIBDIR)/pkgconfig/librd.pc")
	@$(call configure,cmake/librdConfig.cmake.in,"$(DESTDIR)$(CMAKEDIR)/librdConfig.cmake")
	@$(call configure,cmake/librdConfigVersion.cmake.in,"$(DESTDIR)$(CMAKEDIR)/librdConfigVersion.cmake")
	@$(call for_each_page,install -d "$$folder"; install -m 644 $$source "$$folder",ln -sf $$page "$$folder/$$link")
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi

uninstall: ## remove what install put there
	$(RM) $(foreach file,$(notdir $(HEADERS)),"$(DESTDIR)$(INCLUDEDIR)/rd/$(file)")
	$(RM) $(foreach file,$(SONAME) librd.so librd.a pkgconfig/librd.pc,"$(DESTDIR)$(LIBDIR)/$(file)")
	$(RM) "$(DESTDIR)$(CMAKEDIR)/librdConfig.cmake" "$(DESTDIR)$(CMAKEDIR)/librdConfigVersion.cmake"
	@$(call for_each_page,$(RM) "$$folder/$$page",$(RM) "$$folder/$$link")
	@rmdir "$(DESTDIR)$(INCLUDEDIR)/rd" "$(DESTDIR)$(CMAKEDIR)" 2>/dev/null || true
