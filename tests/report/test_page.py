import json
import math
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from okpverify.report.publish import publish


@pytest.fixture(scope="module")
def folder(committed, tmp_path_factory):
    return publish(committed, tmp_path_factory.mktemp("report")).parent


@pytest.fixture(scope="module")
def alone(folder, tmp_path_factory):
    """The page with no file beside it."""
    return Path(shutil.copy(folder / "index.html", tmp_path_factory.mktemp("alone")))


def saved(page, link, path):
    with page.expect_download() as download:
        link.click()
    download.value.save_as(path)
    return path


def test_it_is_small_and_has_its_exports(folder, committed):
    assert (folder / "index.html").stat().st_size < 5_000_000
    names = [figure["name"] for study in committed["experiments"] for figure in study["figures"]]
    for name in ("frontier", "pp-a-ratio", *names):
        assert (folder / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        ElementTree.parse(folder / "figures" / f"{name}.svg")
    proved = [claim for claim in committed["claims"] if claim["verdict"] == "proved"]
    assert (folder / "claims.tex").read_text("ascii").count("{Theorem}") == len(proved)


def test_the_committed_files_name_no_machine_path(root):
    for name in ("index.html", "results.json"):
        text = (root / "reports" / "paper" / name).read_text("utf-8")
        assert not any(
            folder in text for folder in ("/home/", "/tmp/", "/root/", "/Users/", str(root), "../")
        )


def test_the_first_screen_answers_the_question(visit, alone, committed):
    count = len(committed["claims"])
    page = visit(alone, viewport={"width": 1280, "height": 720})
    assert page.inner_text(".tally").split() == f"{count - 4} proved 4 refuted of {count} claims".split()
    for part in (page.locator(".summary li").last, page.locator(".summary figure")):
        assert part.bounding_box()["y"] + part.bounding_box()["height"] < 720
    assert page.locator(".summary li").count() == 3
    for label in ("Exact frontier", "MIX, sharp", "MIX, as printed", "Paper: 2", "Paper: 1/", "Certified LP"):
        assert label in page.text_content(".summary figure")


def test_every_claim_has_its_parts_and_every_link_its_anchor(visit, alone, committed):
    page = visit(alone)
    for claim in committed["claims"]:
        article = page.locator(f"article#{claim['id']}")
        assert article.locator(".theorem var").first.is_visible()
        assert claim["command"] in article.inner_text()
    broken = "links => links.map(a => a.hash.slice(1)).filter(id => !document.getElementById(id))"
    assert page.eval_on_selector_all("a[href^='#']", broken) == []


def test_the_table_filters(visit, alone):
    page = visit(alone)
    page.select_option("#filters [name=verdict]", "refuted")
    assert page.locator("#claims tbody tr:visible").count() == 4
    page.select_option("#filters [name=role]", "scope")
    assert page.locator("#claims tbody th:visible").all_inner_texts() == ["zcl-integral-finite"]


def test_a_witness_is_stepped_by_keyboard_and_saved_for_run(visit, alone, cli, tmp_path):
    page = visit(alone)
    article = page.locator("#zcl-integral-finite")

    def readings():
        return dict(
            zip(*(article.locator(f".stepper {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True)
        )

    article.locator("summary", has_text="17 items").press("Enter")
    article.get_by_text("Next").press("Enter")
    assert [readings()[name] for name in ("Taken", "Fill", "Profit", "Optimum", "Ratio")] == [
        "0.1",
        *["0.2"] * 3,
        "1",
    ]
    article.locator(".stepper input").press("End")
    assert [readings()[name] for name in ("Taken", "Optimum", "Ratio", "Bound")] == [
        "0",
        "1.2",
        "1.7094",
        "1.69315",
    ]
    file = saved(page, article.get_by_text("Save this witness"), tmp_path / "witness.json")
    assert cli("run", "zcl", file, "--json").json["ratio"] == pytest.approx(200 / 117)


def test_every_stepper_ends_on_its_exact_ratio_and_bound(visit, alone):
    ends = visit(alone).eval_on_selector_all(
        ".witness[data-context]",
        """boxes => boxes.map(box => {
            const slider = box.querySelector("input");
            slider.value = slider.max;
            slider.dispatchEvent(new Event("input"));
            const cells = [...box.querySelectorAll("dd")].map(cell => cell.textContent);
            return [atob(box.querySelector("a[download]").href.split(",")[1]), cells[6], cells[7]];
        })""",
    )
    assert len(ends) > 15
    for text, ratio, bound in ends:
        witness = json.loads(text)
        assert float(ratio.replace("∞", "inf")) == pytest.approx(float(witness["ratio"]), rel=1e-5)
        assert witness["bound"] is None or float(bound) == pytest.approx(witness["bound_value"], rel=1e-5)


def test_a_buyer_is_stepped_in_its_own_words(visit, cli, tmp_path):
    flags = "--buying --units 2 --rate 1 --switching-cost 1 --range 1 100 --bound 2 --budget 100 --jobs 1"
    witness = cli("search", "threshold", *flags.split(), "--out", "bought", "--json").json["smallest"]
    stepper = visit(tmp_path / "bought" / "index.html").locator(".stepper").first

    def readings():
        return dict(zip(*(stepper.locator(tag).all_inner_texts() for tag in ("dt", "dd")), strict=True))

    assert readings()["Ratio"] == "none: too few prices so far"
    stepper.locator("input").press("End")
    for name in ("Cost", "Optimum", "Ratio"):
        assert float(readings()[name]) == pytest.approx(witness[name.lower()], rel=1e-5)
    assert float(readings()["Forced, if it ends here"]) == pytest.approx(2 - witness["used"], rel=1e-5)


def test_the_explorer_redraws_from_the_derived_formulas(visit, alone, cli):
    page = visit(alone)

    def value(label):
        return float(page.locator("#explorer .legend li", has_text=label).locator("b").inner_text())

    before = page.inner_html("#by-range > svg")
    for name, position in {"range": "2", "omega": "0.25", "width": "1", "trust": "0.75"}.items():
        page.fill(f"#explorer [name={name}]", position)
    alpha = 1 + math.log(100)
    page.fill("[name=typed-robustness]", str(4 * alpha))
    exact = cli("frontier", "--range", 1, 100, "--robustness", 4 * alpha, "--json").json["consistency"]
    expected = {
        "ZCL": alpha,
        "PP-a": 1.25,
        "IPA": 2 + math.log(10),
        "MIX robustness": 4 * alpha,
        "Exact": exact,
    }
    assert {label: value(label) for label in expected} == pytest.approx(expected, rel=1e-4)
    assert page.inner_html("#by-range > svg") != before


def test_figures_and_the_table_export_from_the_page_alone(visit, alone, tmp_path):
    page = visit(alone)
    caption = page.locator(".summary figcaption")
    assert (
        ElementTree.parse(saved(page, caption.get_by_text("SVG"), tmp_path / "a"))
        .getroot()
        .tag.endswith("}svg")
    )
    assert saved(page, caption.get_by_text("PDF"), tmp_path / "b").read_bytes().startswith(b"%PDF")
    assert r"\okpclaim" in saved(page, page.get_by_text("Save as LaTeX"), tmp_path / "c").read_text()


def test_the_explorer_answers_typed_values_as_its_command_does(visit, alone, cli):
    page = visit(alone)
    for span, robustness in (("37.5", "19/3"), ("4", "1000"), ("2e7", "18")):
        page.fill("[name=typed-range]", span)
        page.fill("[name=typed-robustness]", robustness)
        exact = cli(*page.inner_text("#answer code").split()[1:], "--json").json
        assert float(page.inner_text("#answer strong")) == pytest.approx(exact["consistency"], rel=1e-5)
        assert float(exact["setting"]["range"][1]) == float(span)
    page.fill("[name=typed-robustness]", "17")
    assert "no algorithm has robustness 17" in page.inner_text("#answer")
    page.fill("[name=typed-trust]", "1.5")
    assert "Trust λ must be a number from" in page.inner_text("#answer")
    assert not page.is_visible("#by-range")


def test_going_back_keeps_the_controls_and_what_they_show_in_step(browser, alone):
    elsewhere = alone.with_name("elsewhere.html")
    elsewhere.write_text("<p>Elsewhere</p>")
    page = browser.new_page(offline=True)
    page.goto(alone.as_uri())
    in_step = """() => {
        const value = name => document.querySelector(`[name=${name}]`).value;
        const rows = [...document.querySelectorAll("#claims tbody tr")];
        return document.querySelector("#answer").textContent.includes(`U/L = ${value("typed-range")} `)
            && Math.abs(value("range") - Math.log10(value("typed-range"))) < 0.01
            && rows.every(row => row.hidden === !["", row.dataset.verdict].includes(value("verdict")));
    }"""
    page.fill("[name=typed-range]", "50")
    page.select_option("#filters [name=verdict]", "refuted")
    page.goto(elsewhere.as_uri())
    page.go_back()
    page.wait_for_timeout(100)
    assert page.input_value("[name=typed-range]") == "50" and page.evaluate(in_step)
    page.evaluate("location.hash = 'explorer'")
    page.fill("[name=range]", "4")
    page.go_back()
    page.wait_for_timeout(100)
    assert page.evaluate(in_step)
    page.close()


def test_it_fits_a_phone_with_everything_unfolded_and_leads_back_to_the_contents(visit, alone):
    page = visit(alone, viewport={"width": 375, "height": 740})
    page.eval_on_selector_all("details", "folds => folds.forEach(fold => fold.open = true)")
    page.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 300))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    cut = "all => all.filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.textContent)"
    assert page.eval_on_selector_all(".formula, .scroll, .theorem, td, dd", cut) == []
    page.locator("#mix-sharp").scroll_into_view_if_needed()
    assert 0 < page.locator(".back").bounding_box()["y"] < 740
    page.click(".back")
    assert abs(page.locator("#contents").bounding_box()["y"]) < 5


def test_figures_follow_dark_mode_and_print_stays_dark_on_white(visit, alone):
    page = visit(alone, color_scheme="dark")
    ink = "getComputedStyle(document.querySelector('.summary svg text')).fill"
    assert page.evaluate(ink) == "rgb(230, 233, 237)"
    page.emulate_media(media="print")
    assert page.evaluate(ink) == "rgb(27, 31, 36)"
    assert not page.is_visible("nav")


def test_it_reads_without_javascript(visit, alone, committed):
    page = visit(alone, java_script_enabled=False)
    assert page.locator("#claims tbody tr:visible").count() == len(committed["claims"])
    assert not page.is_visible("#filters")
    page.locator("#mix-uncapped summary", has_text="Two items overfill").click()
    assert "It fills 1.5" in page.inner_text("#mix-uncapped")
