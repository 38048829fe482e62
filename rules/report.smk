# From solutions to tables, networks, figures and the report.


rule collect_front:
    input:
        readout=rules.build_network.output.readout,
        time=TIME,
        anchors=plan.per_objective("anchor"),
        references=plan.when("references", rules.solve_references.output.references),
        batches=plan.batches,
    output:
        front=RESULTS + "{scenario}/front.csv",
        sizes=RESULTS + "{scenario}/sizes.csv",
        costs=RESULTS + "{scenario}/costs.csv",
        impacts=RESULTS + "{scenario}/impacts.csv",
        totals=RESULTS + "{scenario}/totals.csv",
        choices=RESULTS + "{scenario}/choices.csv",
        notes=RESULTS + "{scenario}/notes.txt",
        points=RESOURCES + "{scenario}/front.pickle",
    log:
        LOGS + "{scenario}/collect_front.log",
    params:
        study=plan.part(*MODEL, "choose", "alternatives", front={"caps"}, solve={"gap"}),
        code=plan.code("assess", "front"),
    script:
        "../scripts/collect_front.py"


rule export_networks:
    input:
        network=rules.build_network.output.network,
        readout=rules.build_network.output.readout,
        points=rules.collect_front.output.points,
    output:
        networks=directory(RESULTS + "{scenario}/networks"),
    log:
        LOGS + "{scenario}/export_networks.log",
    params:
        code=plan.code("model"),
    script:
        "../scripts/export_networks.py"


rule plot_front:
    input:
        rules.collect_front.output,
        plan.when("alternatives", rules.solve_alternatives.output.alternatives),
        time=TIME,
        readout=rules.build_network.output.readout,
        points=rules.collect_front.output.points,
    output:
        # Which figures there are depends on the results, so the job lists them.
        index=RESOURCES + "{scenario}/figures.json",
        front=multiext(RESULTS + "figures/{scenario}-front", ".png", ".pdf", ".csv"),
    log:
        LOGS + "{scenario}/plot_front.log",
    params:
        study=plan.part(*MODEL, "alternatives", "figures", time={"timezone"}),
        technologies=plan.technologies,
        code=plan.code("report"),
    script:
        "../scripts/plot_front.py"


rule write_report:
    input:
        expand(rules.collect_front.output.front, scenario=plan.scenarios),
        figures=expand(rules.plot_front.output.index, scenario=plan.scenarios),
    output:
        report=RESULTS + "report.html",
        manifest=RESULTS + "manifest.json",
    log:
        LOGS + "write_report.log",
    params:
        studies=plan.resolved,
        code=plan.code("report"),
    script:
        "../scripts/write_report.py"
