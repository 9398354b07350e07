"""What happens once, before the first job. As a module, only if the main workflow calls it."""

from snakemake.settings.enums import RerunTrigger

from cavroute.cli.rules import LIBRARIES

FEWEST_FORKS = 4  # short jobs, for a fork server to save more than it costs


onstart:
    jobs = list(workflow.dag.needrun_jobs())
    heavy = [job for job in jobs if job.rule is rules.simulate.rule]
    launched = [job for job in heavy if needs_launcher(job.resources.tasks, CONFIG.launcher)]
    with plain_errors():
        if workflow.non_local_exec:
            preflight.check_queueable(Path.cwd())
        elif launched:
            preflight.check_launcher(CONFIG.launcher)
        preflight.claim(Path(RESULTS), [file for job in jobs for file in job.output])
    if not IS_MODULE:
        report_missing_profile()
        drop_default_rate_limit()
    if not workflow.non_local_exec:
        start_fork_server(jobs, set(heavy) - set(launched))
    preflight.compile_for(blocks_of(heavy), workflow.resource_settings.cores or 1)


def blocks_of(jobs):
    return [named_block(job.wildcards.block) for job in jobs]


def start_fork_server(jobs, workers):
    commands = [job.rule.shellcmd or "" for job in jobs]
    steps = [name for text in commands for name in LIBRARIES if f"cli.rules {name} " in text]
    if len(steps) + len(workers) >= FEWEST_FORKS:
        modules = {"cavroute.cli.rules", WORKER}.union(*(LIBRARIES[name] for name in steps))
        forks.start(modules, preflight.kernels_for(blocks_of(workers)))


def report_missing_profile():
    """Snakemake reads one workflow profile, and prefers a profiles/default in the working folder."""
    execution, triggers = workflow.execution_settings, workflow.rerun_triggers
    handles_incomplete = execution.ignore_incomplete or workflow.dag_settings.force_incomplete
    missing = {
        "nolock: true": execution.lock,
        "ignore-incomplete: true": not handles_incomplete,
        "rerun-triggers: [mtime, input]": triggers == RerunTrigger.all(),
    }
    if lines := "".join(f"\n  {line}" for line, is_missing in missing.items() if is_missing):
        print(
            "Note: cavroute's profiles/default is not in use, so this run may not resume after a"
            " kill, and an upgrade may recompute its records. Use `cavroute study`, or add to your"
            f" own workflow profile:{lines}",
            file=sys.stderr,
        )


def drop_default_rate_limit():
    """Its timers multiply, each weighs all waiting jobs once a second, and they delay the exit."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if not workflow.non_local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
