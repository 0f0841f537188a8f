CASE ?=

.PHONY: validate

validate: all ## compare with exact solutions and the measurements in DATA; CASE=monai picks some
	@$(PYTHON_ENV) $(PYTHON) -m validation --data $(DATA) --examples $(BUILD)/examples $(CASE)
