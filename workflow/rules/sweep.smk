"""The user's own grid."""

CELLS = CONFIG.sweep.cells()
GRID_SAMPLES = {
    "sweep": list(samples.simulations(CONFIG, CELLS)),
    "theory": list(samples.theories(CONFIG, CELLS)),
}
GRID_SETTINGS = {target: settings(target, CELLS, wanted) for target, wanted in GRID_SAMPLES.items()}


localrules:
    sweep,
    theory,
    summarise,
    draw_sweep,


rule sweep:
    input:
        GRID_SETTINGS["sweep"],
        multiext(f"{RESULTS}/sweep/summary", ".csv", ".pdf", ".png"),


rule theory:
    input:
        GRID_SETTINGS["theory"],
        f"{RESULTS}/theory/summary.csv",


rule summarise:
    input:
        settings=lambda wildcards: GRID_SETTINGS[wildcards.target],
        records=lambda wildcards: planner().files(GRID_SAMPLES[wildcards.target]),
    output:
        f"{RESULTS}/{{target,sweep|theory}}/summary.csv",
    shell:
        "{STEP} tabulate -- {wildcards.target} {input.settings:q} {output:q}"


rule draw_sweep:
    input:
        table=f"{RESULTS}/sweep/summary.csv",
        style=STYLE,
    output:
        multiext(f"{RESULTS}/sweep/summary", ".pdf", ".png"),
    shell:
        "{STEP} draw -- sweep {input.table:q} {output:q}"
