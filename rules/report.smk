# The page, the workbook and the manifest of a run.


rule write_report:
    input:
        lambda _: plan.gathered(A.OPERATION, plan.scenarios),
        lambda _: plan.gathered(A.ALTERNATIVES, plan.scenarios),
        plan.analysis_files,
        lambda _: [plan.path(A.FIGURES, f"{name}.drawn") for name in plan.drawn],
        plan.path(A.OVERVIEW, "base"),
    output:
        RESULTS + "report.html",
    log:
        plan.log("write_report", "base"),
    priority: 1
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        studies=lambda _: plan.resolved,
        changes=lambda _: plan.changes,
        failures=lambda _: plan.failures,
        drawn=lambda _: plan.drawn,
        batched=lambda _: plan.batched(plan.scenarios),
        technologies=lambda _: plan.technologies,
        code=code("report", "assess"),
    run:
        plan.run(locals())


rule write_workbook:
    input:
        lambda _: plan.gathered(A.OPERATION, plan.scenarios),
        lambda _: plan.gathered(A.ALTERNATIVES, plan.scenarios),
        plan.analysis_files,
    output:
        RESULTS + "results.xlsx",
    log:
        plan.log("write_workbook", "base"),
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        studies=lambda _: plan.resolved,
        changes=lambda _: plan.changes,
        failures=lambda _: plan.failures,
        code=code("report", "assess"),
    run:
        plan.run(locals())


rule write_manifest:
    """Last, since it has the times of all other jobs."""
    input:
        rules.write_report.output,
        rules.write_workbook.output,
        plan.markers,
    output:
        RESULTS + "manifest.json",
    log:
        plan.log("write_manifest", "base"),
    localrule: True
    params:
        studies=lambda _: plan.resolved,
        files=lambda _: plan.named_files(),
        code=code("report"),
    run:
        plan.run(locals())
