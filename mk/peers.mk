PEERS := $(BUILD)/peers

.PHONY: bench-peers

$(PEERS)/installed:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet numpy matplotlib anuga clawpack
	touch $@

bench-peers: lib $(PEERS)/installed ## time librd beside ANUGA and Clawpack (needs gfortran); CASE=thacker picks some
	@mkdir -p out/peers && cd out/peers && OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(PYTHON_ENV):$(abspath bench):$(abspath test/python) \
	    $(abspath $(PEERS))/bin/python -m peers --data $(abspath $(DATA)) $(CASE)
