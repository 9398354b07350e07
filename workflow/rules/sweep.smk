"""The user's own grid."""

CELLS = CONFIG.sweep.cells()
GRID_NEEDS = {
    "sweep": list(plan.simulations(CONFIG, CELLS)),
    "theory": list(plan.theories(CONFIG, CELLS)),
}
GRID_SETTINGS = {target: settings(target, CELLS, needs) for target, needs in GRID_NEEDS.items()}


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
        records=lambda wildcards: planner().files(GRID_NEEDS[wildcards.target]),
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
