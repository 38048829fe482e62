# The point that sensitivity and stress start from, and their tables.


rule choose_point:
    input:
        plan.chosen_files,
        plan.path(A.READOUT, "base"),
    output:
        plan.path(A.CHOSEN, "base"),
    log:
        plan.log("choose_point-{section}", "base"),
    priority: 4
    localrule: True
    params:
        study=plan.slice(MODEL | keys(solve={"gap", "absolute_gap"}), solving=True),
        point=lambda wildcards: getattr(plan.file.base, wildcards.section).point,
        code=code("assess"),
    run:
        plan.run(locals())


rule collect_sensitivity:
    input:
        lambda _: plan.gathered(A.OUTCOME, [name for name, *_ in plan.variants("sensitivity")]),
        plan.path(A.CHOSEN, "base").format(section="sensitivity"),
    output:
        plan.analysis("sensitivity"),
        plan.marker("sensitivity", "base"),
        [RESULTS + name for name in plan.sensitivity_tables],
    log:
        plan.log("collect_sensitivity", "base"),
    localrule: True
    params:
        study=plan.slice(keys("sensitivity")),
        variants=lambda _: plan.variants("sensitivity"),
        code=code("assess"),
    run:
        plan.run(locals())


rule collect_stress:
    input:
        lambda _: plan.gathered(A.STRESSED, plan.file.names("stress")),
        plan.path(A.CHOSEN, "base").format(section="stress"),
    output:
        plan.analysis("stress"),
        plan.marker("stress", "base"),
        RESULTS + "stress.csv",
    log:
        plan.log("collect_stress", "base"),
    localrule: True
    params:
        variants=lambda _: plan.variants("stress"),
        code=code("assess"),
    run:
        plan.run(locals())
