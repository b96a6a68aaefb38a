# make -j 4 -f path/to/recipe.mk GRAPH=graph.gbz READS='a_R1.fq.gz b_R1.fq.gz' READS2='a_R2.fq.gz b_R2.fq.gz' OUT=hits
#
# Each file of READS gives OUT/NAME.FORMAT. Its mates are the file at the same place in READS2.
EXAMPLES := $(patsubst ./%,%,$(patsubst %workflow/,%,$(dir $(lastword $(MAKEFILE_LIST)))))data
GRAPH ?= $(EXAMPLES)/graph.gfa
READS ?= $(EXAMPLES)/reads.fq $(EXAMPLES)/more_reads.fq
READS2 ?=
OUT ?= results/make
FORMAT ?= tsv
# Options for `nength build` and for `nength locate`.
BUILD ?=
OPTIONS ?=

name = $(basename $(if $(filter %.gz %.bgz %.bz2 %.xz %.zst,$1),$(basename $(notdir $1)),$(notdir $1)))
result = $(OUT)/$(call name,$1).$(FORMAT)
quoted = $(foreach file,$1,'$(subst ','\'',$(file))')
RESULTS := $(foreach file,$(READS),$(call result,$(file)))

ifneq ($(words $(RESULTS)),$(words $(sort $(RESULTS))))
$(error two files of READS have the same name, and would share a result; rename one, or give each its own OUT)
endif
ifeq ($(filter 0 $(words $(READS)),$(words $(READS2))),)
$(error READS2 needs one file for each file of READS)
endif

.PHONY: all
all: $(RESULTS)

$(OUT)/graph.nength: $(GRAPH)
	mkdir -p $(call quoted,$(@D))
	nength build $(call quoted,$^) $(BUILD) -o $(call quoted,$@)

$(RESULTS):
	nength locate $(call quoted,$^) --format $(FORMAT) $(OPTIONS) -o $(call quoted,$@)

# A file of reads and its mates are joined by a | here.
needs = $(call result,$(firstword $1)): $(OUT)/graph.nength $1
$(foreach pair,$(join $(addsuffix |,$(READS)),$(READS2)),$(eval $(call needs,$(subst |, ,$(pair)))))
