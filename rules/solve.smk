# The ends of each front, then the points between them.


rule solve_anchor:
    input:
        problem=rules.build_network.output.problem,
    output:
        points=RESOURCES + "{scenario}/anchor-{index,[0-9]+}.pickle",
    log:
        LOGS + "{scenario}/solve_anchor-{index}.log",
    threads: plan.threads
    params:
        study=plan.part("solve"),
        code=plan.code("solve", "front"),
    script:
        "../scripts/solve_anchor.py"


rule solve_points:
    input:
        problem=rules.build_network.output.problem,
        anchors=plan.anchors,
    output:
        points=RESOURCES + "{scenario}/batch-{index,[0-9]+}.pickle",
    log:
        LOGS + "{scenario}/solve_points-{index}.log",
    threads: plan.threads
    params:
        study=plan.part("solve", "front"),
        code=plan.code("solve", "front"),
    script:
        "../scripts/solve_points.py"
