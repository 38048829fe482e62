# From the study's data to its series and time steps.


rule retrieve_data:
    output:
        touch(plan.layout.resources + "download-{checksum,[0-9a-fA-F]+}"),
    log:
        plan.log("retrieve_data-{checksum}", "base"),
    priority: 3
    localrule: True  # compute nodes are often offline
    params:
        url=lambda wildcards: plan.urls[wildcards.checksum],
    run:
        plan.run(locals())


rule prepare_series:
    input:
        plan.downloads,
    output:
        plan.path(A.SERIES),
        plan.path(A.UNSCALED),
    log:
        plan.log("prepare_series"),
    priority: 3
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        study=plan.slice(SERIES),
        data=plan.of_study(plan.data_files),
        hints=plan.hints(A.UNSCALED),
        code=code("series"),
    run:
        plan.run(locals())


rule find_warnings:
    input:
        plan.inputs(A.SERIES),
    output:
        plan.path(A.WARNINGS),
    log:
        plan.log("find_warnings"),
    priority: 2
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        study=plan.slice(
            MODEL | SERIES | keys("units", "pathway", "references", catalogue={"doubts"})
        ),
        across=plan.warnings_across,
        code=code("assess", "series"),
    run:
        plan.run(locals())


rule cluster_time:
    input:
        plan.inputs(A.SERIES),
    output:
        plan.path(A.TIME),
    log:
        plan.log("cluster_time"),
    priority: 3
    resources:
        mem_mb=plan.memory("light"),
        runtime=plan.runtime("light"),
    params:
        study=plan.slice(keys("time", "samples", solve={"certify"})),
        used=plan.of_study(lambda study: study.used_series),
        code=code("time"),
    run:
        plan.run(locals())
