"""One study with scenarios, sensitivity and stress, run once and then looked at from all sides."""

import os
import shutil

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from pytest import approx
from running import ROOT, hamlet, hubfront, long, planned

# One worker takes them all, so that the study is run once.
pytestmark = pytest.mark.xdist_group("sweep")

LAST = "plot_study", "write_report", "write_workbook", "write_manifest", "all"
HOSTILE = "=1+1</script><img src=x onerror=alert(1)>$x^$"
MORE = f"""\
front: {{points: 3, batches: 1}}
description: "{HOSTILE}"
units: {{currency: "=<b>$"}}
references: {{today: {{}}}}
outages: {{storm: {{of: grid}}}}
scenarios:
  dear grid: {{technologies.grid.buy.price: 0.3}}
  sizes: {{objectives: [cost], grid: {{technologies.pv.size.max: [1, 2]}}}}
sensitivity:
  parameters: [technologies.grid.buy.price, technologies.battery.cost.invest]
  sweeps: {{panels: {{parameter: technologies.pv.cost.invest, values: [100, 1e5]}}}}
  global: {{method: morris, samples: 2}}
stress:
  point: 0
  cases: {{weak grid: {{technologies.grid.buy.max: 5}}}}
"""


def edit(folder, old="", new=""):
    text = (ROOT / "tests/hamlet.yaml").read_text().replace("front: {points: 5}\n", MORE)
    text = text.replace("{build: {ghg: 1000}}", "{build: {ghg: 1000, metals: 2, land: 9}}")
    (folder / "hamlet.yaml").write_text(text.replace(old, new))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    hamlet(folder)
    edit(folder)
    hubfront("run", "hamlet.yaml", "-j", "2", cwd=folder)
    return folder


@pytest.fixture
def out(folder):
    yield folder / "results/hamlet"
    edit(folder)


def test_sensitivity_sweep_and_stress(out):
    table, base = pd.read_csv(out / "sensitivity.csv"), pd.read_csv(out / "base/front.csv")
    assert list(table)[:4] == ["parameter", "change", "cost", "ghg"]
    assert table["change"].tolist() == [-0.1, 0.1] * 2
    # No battery is built at the cheap end, so its price has no effect.
    assert table["significant"].tolist() == [True, True, False, False]
    bought = pd.read_csv(out / "base/costs.csv").query("point == 0 and technology == 'grid'")
    assert 0 < table["cost"][1] - base["cost"][0] <= 0.1 * bought["value"].sum() + 0.1

    morris = pd.read_csv(out / "global_sensitivity.csv")
    assert morris["significant"].tolist() == [True, False]
    assert morris["mu_star"][0] == approx(table["cost"][1] - table["cost"][0], rel=0.1)

    pv = pd.read_csv(out / "sweeps.csv").query("technology == 'pv'")["size"].tolist()
    assert pv[0] > 10 and pv[1] == 0

    stress = pd.read_csv(out / "stress.csv", index_col="case")
    assert stress.loc["as designed", ["cost", "unserved"]].tolist() == approx(
        [base["cost"][0], 0], rel=1e-4
    )
    size = (
        pd.read_csv(out / "base/sizes.csv")
        .query("point == 0 and technology == 'pv'")["size"]
        .item()
    )
    hours = pd.read_csv(ROOT / "tests/hamlet.csv")
    short = (hours["load"] - size * hours["sun"] - 5).clip(lower=0)
    assert stress.loc["weak grid", "unserved"] == approx(short.mean() * 8760, rel=1e-4)
    assert stress.loc["weak grid", "unserved_hours"] == approx((short > 0).mean() * 8760)
    for figure in (
        "tornado",
        "global",
        "sweep_panels",
        "stress",
        "fronts",
        "grid_sizes",
        "base-spider",
        "base-burdens",
    ):
        assert len(list(out.glob(f"figures/{figure}.*"))) == 3


def test_only_what_an_edit_touches_runs_again(folder, out):
    last = {(rule, "") for rule in LAST}
    assert planned(folder) == set()
    edit(folder, "price: 0.3", "price: 0.4")
    assert planned(folder) - last == {
        ("run_batch", "scenario.dear grid.0"),
        ("plot_front", "dear grid"),
    }
    edit(folder, "stress:", "figures: {colours: {pv: '#ff0000'}}\nstress:")
    assert {rule for rule, _ in planned(folder) - last} == {"plot_front"}
    edit(folder, "metals: 2", "metals: 3")
    jobs = planned(folder)
    assert ("collect_front", "base") in jobs
    assert not any(rule in ("build_network", "solve_anchor") or "sensit" in of for rule, of in jobs)


def test_new_data_or_new_code_reruns_what_depends_on_it(folder, out, tmp_path):
    shutil.copytree(ROOT / "src/hubfront", tmp_path / "src/hubfront")
    for name in ("Snakefile", "rules", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    with (tmp_path / "src/hubfront/report/new.py").open("a") as file:
        file.write("# upgraded\n")
    upgraded = planned(folder, env=os.environ | {"PYTHONPATH": str(tmp_path / "src")})
    assert {rule for rule, _ in upgraded} == {"plot_front", *LAST}

    data = folder / "hamlet.csv"
    text, stat = data.read_text(), data.stat()
    data.write_text(text + "\n")
    os.utime(data, ns=(stat.st_atime_ns, stat.st_mtime_ns))  # its content counts, not its age
    try:
        jobs = {("prepare_series", "base"), ("solve_anchor", "base"), ("run_batch", "grid.sizes.0")}
        assert jobs <= planned(folder)
    finally:
        data.write_text(text)
    assert planned(folder) == set()


def test_the_workbook_has_every_table_and_no_formula(out):
    book = openpyxl.load_workbook(out / "results.xlsx")
    assert {"findings", "front", "sizes", "impacts", "sensitivity", "stress"} <= set(
        book.sheetnames
    )
    front = pd.read_excel(out / "results.xlsx", "front").query("scenario == 'dear grid'")
    assert front["cost"].tolist() == approx(
        pd.read_csv(out / "dear grid/front.csv")["cost"].tolist()
    )
    unit = book["costs"]["F2"]
    assert (unit.value, unit.data_type) == ("=<b>$/a", "s")


@long
def test_snakemakes_own_report(folder, out):
    hubfront("run", "hamlet.yaml", "--", "--report", "snakemake.html", cwd=folder)
    assert "Fronts" in (out / "snakemake.html").read_text()


def test_the_report_in_a_browser(out):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        assert not os.environ.get("CI"), "CI installs Chromium"
        pytest.skip("Chromium is not on PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page, requests, troubles = browser.new_page(viewport={"width": 375, "height": 800}), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: troubles.append(dialog.message))
        page.on("console", lambda m: troubles.append(m.text) if m.type == "error" else None)
        page.goto((out / "report.html").as_uri())
        body = page.locator("body")
        expect(body).to_have_attribute("data-shown", "base, point 1", timeout=30_000)
        for words in ("The cheapest design", "The cleanest", "knee", "avoided costs", "proven"):
            expect(page.locator("#findings")).to_contain_text(words)
        expect(page.get_by_text(HOSTILE)).to_be_visible()
        expect(page.locator("#headline")).to_contain_text("kW of PV")
        expect(page.locator("#figures")).to_contain_text("less than today")
        expect(page.locator("#firmness")).to_contain_text("depends most on")
        expect(page.locator("#bill th").nth(1)).to_have_text("Today")
        for words in ("Metals: 2", "charge_efficiency: 0.9", "discount_rate: 0.07"):
            expect(page.locator("main")).to_contain_text(words)
        assert page.locator("#cash .bars").count() and page.locator("#survival .js-line").count()
        assert page.locator("#sankey").bounding_box()["width"] < 375

        for slider, key, point in (
            ("price", "End", 2),
            ("budget", "Home", 0),
            ("budget", "ArrowRight", 1),
        ):
            page.press(f"#{slider}", key)
            expect(body).to_have_attribute("data-shown", f"base, point {point}")
        page.get_by_role("button", name="Show point 0").press("Enter")
        expect(page.locator("#why")).to_contain_text("The recommendation is point 1")
        expect(page.locator("#price-shown")).to_contain_text("0 =<b>$/t")
        page.select_option("#other", "base")
        expect(page.locator("#compared th").nth(2)).to_have_text("Point 1")
        page.select_option("#other", "")
        expect(page.locator("#front .ytitle")).to_have_text("Cost (=<b>$/a)")

        marker = page.locator("#front .point").nth(2)
        marker.scroll_into_view_if_needed()
        marker.click(force=True)
        expect(body).to_have_attribute("data-shown", "base, point 2")
        battery = pd.read_csv(out / "base/sizes.csv").query("point == 2")["size"].iloc[1]
        expect(page.locator("#sizes")).to_contain_text(f"Battery{battery:.4g}")
        expect(page.locator("#sankey")).to_contain_text("Battery (charge)")
        expect(page.locator("#impacts")).to_contain_text("Metals (incomplete)")
        assert page.evaluate("Math.max(...document.getElementById('levels').data[0].y)") == approx(
            battery, rel=0.01
        )

        page.select_option("#other", "dear grid")
        expect(page.locator("#sizes th").nth(2)).to_have_text("Dear grid, point 2")
        with page.expect_download() as download:
            page.get_by_role("button", name="costs").click()
        costs = pd.read_csv(download.value.path())
        assert costs["value"].tolist() == approx(
            pd.read_csv(out / "base/costs.csv")["value"].tolist()
        )
        assert set(costs["unit"]) == {"'=<b>$/a"}

        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        page.select_option("#scenario", "sizes_1")
        expect(page.locator("#why")).to_contain_text("It has the least cost")
        assert not page.locator("#front").is_visible() and not page.locator("#price").is_visible()
        assert page.pdf().startswith(b"%PDF")
        assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [page.url]
        assert troubles == []
