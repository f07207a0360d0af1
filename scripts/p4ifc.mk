# A leak check for a Makefile in the manner of the P4 tutorials. At the end of yours:
#
#     include p4ifc.mk
#     build: p4ifc
#
# "make p4ifc" checks each program against the policies, as written and as compiled, and again
# only when one has changed. With P4IFC_NETWORK set, it checks that network instead.

P4IFC          ?= p4ifc
P4IFC_PROGRAMS ?= $(wildcard *.p4)
# A topology.json or p4app.json, such as $(TOPO) in the tutorials.
P4IFC_NETWORK  ?=
P4IFC_POLICIES ?= policy.ifc
# For p4ifc check: -I, -D, --p4c-arg, --timeout, --entries and so on.
P4IFC_ARGS     ?=
# What else a verdict depends on: the files that the programs include, and any entries.
P4IFC_DEPS     ?= $(wildcard *.p4 */*.p4)
BUILD_DIR      ?= build

.PHONY: p4ifc
ifneq ($(P4IFC_NETWORK),)
# The topology names further files, which make does not know of, so this check always runs.
p4ifc:
	$(P4IFC) check $(P4IFC_NETWORK) $(addprefix --policy ,$(P4IFC_POLICIES)) $(P4IFC_ARGS)
else
p4ifc: $(P4IFC_PROGRAMS:%.p4=$(BUILD_DIR)/%.secure)
	$(if $^,,$(error there is no program to check; set P4IFC_PROGRAMS))
endif

$(BUILD_DIR)/%.secure: %.p4 $(P4IFC_POLICIES) $(P4IFC_DEPS) $(MAKEFILE_LIST)
	@mkdir -p $(@D) && rm -f $@
	$(P4IFC) check $< $(addprefix --policy ,$(P4IFC_POLICIES)) $(P4IFC_ARGS)
	@touch $@
