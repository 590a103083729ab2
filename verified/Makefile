# `make` proves the checker sound and builds it as ./check. `make theorem` has Coq's kernel check ThreeByThree.v.
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
COQC = coqc -Q . Fmm -noglob -w -notation-overridden,-ambiguous-paths,-redundant-canonical-projection,-extraction
SOURCES = $(wildcard *.v proofs/*.v driver/*.v)
DRIVER = word workers checker files tree_file manifest coq_source main

# Fails unless the file's only `Print Assumptions` finds none.
define without_axioms
	@echo coqc $<; $(COQC) $< > build/$*.assumptions
	@cat build/$*.assumptions; test "$$(cat build/$*.assumptions)" = "Closed under the global context"
endef

check: Audit.vo driver/Extract.vo $(wildcard driver/*.ml)
	@# Extract.v would inherit a directive from a file that it requires.
	@! grep -n Extract Statement.v proofs/*.v
	cp driver/*.ml build
	cd build && ocamlfind ocamlopt -package zarith,yojson,unix -linkpkg -inline 200 -w -a checker.mli $(DRIVER:=.ml) -o check
	mv build/check $@

theorem: ThreeByThree.vo

# It writes into build/, which may be new.
driver/Extract.vo: build/dependencies

Audit.vo ThreeByThree.vo: %.vo: %.v
	$(without_axioms)

%.vo: %.v
	@echo coqc $<; $(COQC) $<

build/dependencies: $(SOURCES)
	mkdir -p build
	@coqdep -Q . Fmm $(SOURCES) > $@

clean:
	rm -rf build check .*.cache $(foreach ending,vo vok vos,$(SOURCES:.v=.$(ending))) .*.aux */.*.aux

.PHONY: theorem clean
.DELETE_ON_ERROR:
include build/dependencies
