# The anchors (the ends) of each front, and the points between them.


rule solve_anchor:
    input:
        plan.inputs(A.PROBLEM),
        plan.inputs(A.READOUT, A.SERIES, A.TIME),  # to find the cause, should there be no optimum
    output:
        plan.path(A.ANCHOR),
        plan.path(A.MEMORY),
        plan.path(A.ANCHOR_START),
    log:
        plan.log("solve_anchor-{index}"),
    priority: 4
    threads: plan.threads
    resources:
        mem_mb=plan.memory("solve"),
        runtime=plan.runtime("solve"),
        gurobi=plan.licences,
    params:
        study=plan.slice(MODEL | keys("solve"), solving=True),
        hints=plan.hints(A.ANCHOR_START),
        code=code("solve", "front"),
    run:
        plan.run(locals())


rule solve_points:
    input:
        plan.inputs(A.PROBLEM, A.ANCHOR, A.MEMORY, A.ANCHOR_START),
    output:
        plan.path(A.POINTS),
        plan.path(A.POINTS_START),
    log:
        plan.log("solve_points-{index}"),
    priority: 5
    threads: plan.threads
    resources:
        mem_mb=plan.memory("solve"),
        runtime=plan.runtime("solve", needs.points_per_job),
        gurobi=plan.licences,
    params:
        study=plan.slice(keys("objectives", "solve", "front")),
        code=code("solve", "front"),
    run:
        plan.run(locals())
