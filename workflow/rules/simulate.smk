"""The heavy work: each job is a block of records on MPI ranks."""


onstart:
    shell("{STEP} compile")


def road_file(wildcards):
    return [ancient(CONFIG.england.network)] if wildcards.shard.startswith("england/") else []


rule simulate:
    input:
        road_file,
    output:
        f"{RESULTS}/records/{{shard}}.h5",
    threads: CONFIG.ranks
    resources:
        mpi=CONFIG.launcher,
        tasks=lambda wildcards, threads: threads,
        cpus_per_task=1,
    params:
        folder=f"{RESULTS}/records",
        roads=CONFIG.england.network,
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 {resources.mpi} -n {resources.tasks}"
        " {PYTHON} -m mpi4py -m cavroute.study.worker --ranks {resources.tasks}"
        " --roads {params.roads:q} -- {params.folder:q} {wildcards.shard:q}.h5"
