"""config → jobs → HDF5 records → tables → figures → report. docs/study.md is the manual."""

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/sweep.smk"
include: "workflow/rules/paper.smk"


rule all:
    default_target: True
    localrule: True
    input:
        f"{RESULTS}/claims.csv",
        f"{RESULTS}/report.html",
        unpack(report_inputs),
