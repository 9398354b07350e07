"""The heavy work: each job is a block of records on MPI ranks."""


onstart:
    jobs = list(workflow.dag.needrun_jobs())
    blocks = [block_of(job.wildcards) for job in jobs if job.name == "simulate"]
    with plain_errors():
        if workflow.non_local_exec:
            preflight.check_queueable(Path.cwd())
        elif blocks:
            preflight.check_launcher(CONFIG.launcher)
        preflight.claim(Path(RESULTS), [file for job in jobs for file in job.output])
    preflight.compile_for(blocks)


def block_of(wildcards):
    return Block.named(wildcards.block)


def road_file(wildcards):
    return [ancient(CONFIG.england.network)] if wildcards.block.startswith("england/") else []


def ranks(wildcards, threads):
    """Inside a queued job, `threads` is cut down to one node's CPUs, and the ranks must not be."""
    return threads if local_cores() else CONFIG.ranks


rule simulate:
    input:
        road_file,
    output:
        f"{RESULTS}/records/{{block}}.h5",
    threads: lambda wildcards: plan.ranks_on(local_cores(), CONFIG.ranks)
    resources:
        tasks=ranks,
        cpus_per_task=1,
        # The SLURM plugin refuses a launcher for one task, and without this key adds its own srun.
        mpi=CONFIG.launcher if CONFIG.ranks > 1 else "",
        runtime=lambda wildcards, threads, attempt: minutes(
            block_of(wildcards), ranks(wildcards, threads), attempt
        ),
        mem_mb_per_cpu=lambda wildcards, attempt: megabytes(block_of(wildcards), attempt),
        slurm_account=CONFIG.account or "",
        slurm_partition=CONFIG.partition or "",
    params:
        launcher=lambda wildcards, resources: resources.mpi or CONFIG.launcher,
        folder=f"{RESULTS}/records",
        roads=CONFIG.england.network,
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 {params.launcher} -n {resources.tasks}"
        " {PYTHON} -m mpi4py -m cavroute.study.execution.worker --ranks {resources.tasks}"
        " --roads {params.roads:q} -- {params.folder:q} {wildcards.block:q}.h5"
