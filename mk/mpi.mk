# librd-mpi is optional: only these targets need MPI. MPICC=mpicc.mpich MPIEXEC=mpiexec.mpich picks MPICH.
MPICC ?= mpicc
MPIFC ?= $(subst mpicc,mpifort,$(MPICC))
MPIEXEC ?= mpiexec
MPI_SONAME := librd-mpi.so.1
MPI_SHARED := $(BUILD)/$(MPI_SONAME)
MPI_DRIVERS := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/mpi/*.c bench/mpi/*.c))
HAVE_MPI = $(shell command -v $(MPICC))

# Lets Open MPI start more ranks than there are cores, as root too, over shared memory. MPICH needs no telling.
MPI_ENV = OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
    OMPI_MCA_btl_vader_single_copy_mechanism=none OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
MPI_TEST = $(MPI_ENV) OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none timeout 300 $(MPIEXEC)

.PHONY: mpi check-mpi bench-mpi install-mpi uninstall-mpi

mpi: $(BUILD)/librd-mpi.so $(MPI_DRIVERS) ## librd-mpi, and the drivers that use it

$(MPI_SHARED): mpi/team.c mpi/rd/mpi.h mpi/librd-mpi.map $(SHARED)
	$(MPICC) $(PUBLIC_FLAGS) -Impi -fPIC -fvisibility=hidden $(CFLAGS) $(LDFLAGS) -shared $< $(SHARED) \
	    -Wl,-soname,$(MPI_SONAME) -Wl,--version-script=mpi/librd-mpi.map -Wl,-rpath,'$$ORIGIN' -o $@

$(BUILD)/librd-mpi.so: $(MPI_SHARED)
	ln -sf $(MPI_SONAME) $@

link_mpi = $(MPI_SHARED) $(SHARED) -Wl,-rpath,'$$ORIGIN/../..' -lm -o $@

$(MPI_DRIVERS): $(BUILD)/%: %.c $(DRIVER_OBJECTS) $(MPI_SHARED)
	@mkdir -p $(@D)
	$(MPICC) $(DRIVER_FLAGS) -Impi $(CFLAGS) $(LDFLAGS) $< $(DRIVER_OBJECTS) $(link_mpi)

$(BUILD)/test/mpi/communicator: test/mpi/communicator.f90 $(MPI_SHARED)
	@mkdir -p $(@D)
	$(MPIFC) $(LDFLAGS) $< $(link_mpi)

$(BUILD)/test/mpi/manual: mpi/rd_team_create_mpi.3 $(MPI_SHARED)
	@mkdir -p $(@D)
	sed -n '/^\.EX/,/^\.EE/p' $< | sed -e '1d' -e '$$d' -e 's/\\e/\\/g' > $@.c
	$(MPICC) $(PUBLIC_FLAGS) -Impi $(CFLAGS) $(LDFLAGS) $@.c $(link_mpi)

check-mpi: mpi $(BUILD)/test/mpi/communicator $(BUILD)/test/mpi/manual ## 2, 3 and 4 ranks against serial runs
	@$(MPI_TEST) -n 3 $(BUILD)/test/mpi/communicator
	@$(MPI_TEST) -n 2 $(BUILD)/test/mpi/manual > /dev/null
	@$(MPI_TEST) -n 2 $(BUILD)/examples/mpi/flood --cells 16 --time 0.5 --out $(BUILD)/test/mpi/out > /dev/null
	@$(PYTHON_ENV) $(MPI_TEST) -n 4 $(PYTHON) -m mpi4py test/mpi/check.py

bench: $(if $(HAVE_MPI),$(BUILD)/bench/mpi/ranks)
bench: export MPI_COMMAND = $(MPI_ENV) $(MPIEXEC)

install-mpi: install $(MPI_SHARED) ## librd-mpi too, with its header, pkg-config file and man page
	install -m 644 mpi/rd/mpi.h "$(DESTDIR)$(INCLUDEDIR)/rd"
	install -m 644 $(MPI_SHARED) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(MPI_SONAME) "$(DESTDIR)$(LIBDIR)/librd-mpi.so"
	@$(call configure,mpi/librd-mpi.pc.in,"$(DESTDIR)$(LIBDIR)/pkgconfig/librd-mpi.pc")
	install -m 644 mpi/rd_team_create_mpi.3 "$(DESTDIR)$(MANDIR)/man3"
	ln -sf rd_team_create_mpi.3 "$(DESTDIR)$(MANDIR)/man3/rd_team_create_mpi_fortran.3"
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi

uninstall: uninstall-mpi

uninstall-mpi:
	$(RM) "$(DESTDIR)$(INCLUDEDIR)/rd/mpi.h"
	$(RM) $(foreach file,$(MPI_SONAME) librd-mpi.so pkgconfig/librd-mpi.pc,"$(DESTDIR)$(LIBDIR)/$(file)")
	$(RM) $(foreach page,mpi mpi_fortran,"$(DESTDIR)$(MANDIR)/man3/rd_team_create_$(page).3")
