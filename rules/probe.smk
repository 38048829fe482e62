# Solves around a front: reference designs, and alternatives to a point.


rule solve_references:
    input:
        plan.inputs(A.PROBLEM, A.READOUT, A.ANCHOR, A.MEMORY, A.ANCHOR_START),
        plan.inputs(A.SERIES, A.TIME),  # for a reference that needs a model of its own
    output:
        plan.path(A.REFERENCES),
    log:
        plan.log("solve_references"),
    priority: 5
    threads: plan.threads
    resources:
        mem_mb=plan.memory("solve"),
        runtime=plan.runtime("solve", lambda study: 3 * len(study.references)),
        gurobi=plan.licences,
    params:
        study=plan.slice(MODEL | keys("solve", "references"), solving=True),
        code=code("model", "solve", "front", "assess"),
    run:
        plan.run(locals())


rule solve_alternatives:
    input:
        plan.inputs(A.PROBLEM, A.READOUT, A.FRONT),
    output:
        plan.path(A.ALTERNATIVES),
        plan.marker("alternatives"),
        RESULTS + "{scenario}/alternatives.csv",
    log:
        plan.log("solve_alternatives"),
    priority: 2
    threads: plan.threads
    resources:
        mem_mb=plan.memory("solve"),
        runtime=plan.runtime("solve", lambda study: 2 * len(study.assets)),
        gurobi=plan.licences,
    params:
        study=plan.slice(keys("solve", "alternatives")),
        code=code("solve", "front"),
    run:
        plan.run(locals())
