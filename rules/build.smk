# From the study and its time steps to a compiled problem.


rule build_network:
    input:
        plan.inputs(A.SERIES, A.TIME),
    output:
        plan.path(A.PROBLEM),
        plan.path(A.READOUT),
        plan.path(A.NETWORKS),
        plan.path(A.STRUCTURES),
    log:
        plan.log("build_network"),
    priority: 3
    threads: plan.build_threads
    resources:
        mem_mb=plan.memory("build"),
        runtime=plan.runtime("build"),
    params:
        study=plan.slice(MODEL, solving=True),
        files=plan.of_study(plan.model_files),
        hints=plan.hints(A.STRUCTURES),
        code=code("time", "model", "solve"),
    run:
        plan.run(locals())
