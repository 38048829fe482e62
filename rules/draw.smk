# The figures. Which ones exist depends on the results, so a marker stands for each job's files.


rule plot_front:
    input:
        lambda wildcards: plan.gathered(A.FRONT, [wildcards.scenario, *plan.baseline]),
        lambda wildcards: plan.gathered(A.ALTERNATIVES, [wildcards.scenario]),
        lambda wildcards: plan.gathered(A.READOUT, [wildcards.scenario]),
    output:
        plan.path(A.FIGURES, "{scenario}.drawn"),
        plan.marker("figures"),
        report(
            RESULTS + "figures/{scenario}-front.png",
            category="Fronts",
            labels={"scenario": "{scenario}"},
        ),
        multiext(RESULTS + "figures/{scenario}-front", ".pdf", ".csv"),
    log:
        plan.log("plot_front"),
    priority: 3
    threads: plan.drawing_threads
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        study=plan.slice(MODEL | keys("alternatives", "figures")),
        technologies=lambda _: plan.technologies,
        baseline=lambda _: plan.baseline,
        batched=lambda wildcards: plan.batched([wildcards.scenario]),
        code=code("report"),
    run:
        plan.run(locals())


rule plot_study:
    input:
        lambda _: plan.gathered(A.FRONT, plan.scenarios),
        plan.analysis_files,
    output:
        plan.path(A.OVERVIEW, "base"),
        plan.marker("overview", "base"),
    log:
        plan.log("plot_study", "base"),
    priority: 1
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        study=plan.slice(MODEL | keys("sensitivity", "figures")),
        studies=lambda _: plan.resolved,
        batched=lambda _: plan.batched(plan.scenarios),
        grids=lambda _: plan.grids,
        narrowed=plan.narrowed,
        technologies=lambda _: plan.technologies,
        code=code("report"),
    run:
        plan.run(locals())
