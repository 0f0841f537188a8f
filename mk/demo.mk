.PHONY: demo

demo: $(BUILD)/examples/hump ## a wave over a hump: leaves out/hump.png, and out/hump.pvd for ParaView
	@$< --out out
	@$(PYTHON_ENV) $(PYTHON) tools/draw.py out/hump.pvd --contours 30
	@echo "for ParaView: out/hump.pvd"
