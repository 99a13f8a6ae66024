"""A report in a real headless Chromium, which is offline and opens a local file."""

import base64
import io
import os
import shutil
import warnings

import numpy as np
import pytest
from PIL import Image
from shown_models import STEEL

import spectral

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
if not os.environ.get("SPECTRAL_NEEDS_BROWSER"):
    pytest.importorskip("plotly", reason="a report needs plotly")
    pytest.importorskip("playwright", reason="playwright drives the browser")
    pytestmark = pytest.mark.skipif(not BROWSER, reason="chromium is not installed")

NAME = '<img src=x onerror="window.ran=1"><b>&amp; %{y} $a$'
ENDING = "</script><script>window.ran=1</script><!--"
E, RHO, SPAN, WIDTH, HEIGHT = 2.1e11, 7850.0, 2.0, 0.1, 0.3
TIP = {"node": NAME, "dof": "ux", "amplitude": 1e3}
CASE = {
    "title": ENDING,
    "materials": STEEL,
    "sections": {NAME: {"shape": "rectangle", "width": WIDTH, "height": HEIGHT}},
    "nodes": {"root": [0, 0, 0], NAME: [SPAN, 0, 0]},
    "members": [{"nodes": ["root", NAME], "section": NAME, "material": "steel"}],
    "dofs": ["ux", "rx"],
    "supports": {"root": "clamped"},
    "loads": [
        TIP | {"load_case": NAME, "signal": {"shape": "hann", "duration": 4e-4}},
        TIP | {"load_case": "double", "amplitude": 2e3},
        TIP | {"load_case": f"unused {NAME}"},
    ],
    "probes": [{"name": NAME, "node": NAME, "dof": "ux"}],
    "analyses": {
        NAME: {"type": "modes", "count": 2},
        "frf": {"type": "frequency_response", "frequencies": [100, 200, 300], "load_cases": [NAME]},
        "steady": {"type": "field", "frequencies": [0], "load_cases": [NAME, "double"]},
        "wave": {"type": "field", "duration": 3e-4, "step": 1e-4, "load_cases": [NAME]},
    },
}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    from playwright.sync_api import sync_playwright

    with warnings.catch_warnings(action="ignore", category=spectral.SpectralWarning):
        results = spectral.run(spectral.Case(**CASE))
    path = results.report(tmp_path_factory.mktemp("report") / "report.html")
    assert BROWSER, "chromium is not installed"
    options = ["--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND"]
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=options)
        size = {"width": 900, "height": 600}
        page, faults = browser.new_page(viewport=size, offline=True, reduced_motion="reduce"), []
        page.on("pageerror", faults.append)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or faults.append(r.url))
        page.goto(path.as_uri())
        yield page
        browser.close()
    assert faults == []


def visit(page, number):
    page.click(f'nav a[href="#page-{number}"]')
    page.wait_for_selector(f"#page-{number}[data-ready]")
    assert page.locator(".error").count() == 0


def drawn(page):
    """Which pixels (row, column) of the 3D view show something."""
    read = """async () => {
        await new Promise(requestAnimationFrame);
        return document.querySelector(".solid").toDataURL().split(",")[1];
    }"""
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(page.evaluate(read)))))[..., 3] > 127


def extent(pixels):
    """Height and width."""
    return np.ptp(np.argwhere(pixels), axis=0) + 1


def only_members(page):
    for entry in page.locator('.legend [aria-pressed="true"]').all_inner_texts():
        if entry != "member":
            page.locator(".legend").get_by_text(entry, exact=True).click()


def read_tip(page):
    only_members(page)
    page.click('[data-along="2"]')
    rows, columns = np.nonzero(drawn(page))
    page.hover(".stage", position={"x": int(columns.max()) + 5, "y": rows.mean()})
    return page.inner_text(".readout")


def test_the_model_has_its_section_and_turns_and_zooms(page):
    visit(page, 0)
    only_members(page)
    for axis, shape in (("2", HEIGHT / SPAN), ("1", WIDTH / SPAN), ("0", HEIGHT / WIDTH)):
        page.click(f'[data-along="{axis}"]')
        height, width = extent(drawn(page))
        assert height == pytest.approx(shape * width, abs=3)
    page.hover(".stage")
    page.mouse.wheel(0, 400)
    page.wait_for_timeout(100)
    assert extent(drawn(page))[0] < 0.7 * height
    page.drag_and_drop(".stage", ".stage", target_position={"x": 200, "y": 100})
    assert extent(drawn(page))[1] > 2 * width


def test_a_section_twists_with_its_mode(page):
    visit(page, 1)
    only_members(page)
    page.uncheck(".rest")
    page.click('[data-along="0"]')
    assert page.input_value(".colour") == "rotation"
    twisted = drawn(page)
    page.fill(".clock", "18")  # a quarter of a cycle
    height, width = extent(drawn(page))
    assert height / width == pytest.approx(HEIGHT / WIDTH, rel=0.03)
    # The tip is turned by 0.6 rad.
    expected = width * np.cos(0.6) + height * np.sin(0.6)
    assert extent(twisted)[1] == pytest.approx(expected, abs=4)
    page.click(".play")
    page.wait_for_function("() => document.querySelector('.clock').value !== '18'")
    page.click(".play")
    page.select_option(".state", index=1)
    drawn(page)
    assert f"mode 2, {(E / RHO) ** 0.5 / (4 * SPAN):.6g} Hz" in page.inner_text(".caption")


def test_a_curve_is_read_and_zoomed(page):
    visit(page, 2)
    box = page.locator(".plot .point").nth(1).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    k = 2 * np.pi * 200 * (RHO / E) ** 0.5
    said = page.text_content(".hovertext .nums").replace("−", "-").split(", ")
    expected = 1e3 * np.tan(k * SPAN) / (E * WIDTH * HEIGHT * k)
    assert list(map(float, said)) == pytest.approx([200, expected], rel=1e-5)
    assert page.text_content(".hovertext .name") == page.text_content(".legendtext") == NAME
    page.mouse.down()
    page.mouse.move(x + 60, y - 40, steps=3)
    page.mouse.up()
    page.wait_for_function("() => document.querySelector('.plot').layout.xaxis.range[0] > 195")


def test_each_load_case_has_its_values(page):
    visit(page, 3)
    for index, force in enumerate((1e3, 2e3)):
        page.select_option("#page-3 .chooser", index=index)
        page.wait_for_selector("#page-3[data-ready]")
        name, place, value = read_tip(page).splitlines()
        assert (name, place) == (f"node {NAME}", "at [2, 0, 0] m")
        expected = force * SPAN / (E * WIDTH * HEIGHT)
        assert float(value.split()[2].replace("−", "-")) == pytest.approx(expected, rel=5e-3)


def test_a_history_steps_through_time(page):
    visit(page, 4)
    page.fill(".clock", "2")
    # The end of a long rod moves by the impulse so far, over the impedance.
    expected = 1e3 * 1e-4 / (WIDTH * HEIGHT * (E * RHO) ** 0.5)
    value = read_tip(page).splitlines()[2].split()[2].replace("−", "-")
    assert float(value) == pytest.approx(expected, rel=5e-3)
    assert page.inner_text(".caption").startswith("t = 0.0002 s")


def test_names_stay_text(page):
    assert page.title() == page.inner_text("h1") == ENDING
    assert NAME in page.inner_text("nav")
    page.click('nav a[href="#warnings"]')
    assert f"unused {NAME}" in page.locator("#warnings").text_content()
    page.click('nav a[href="#case"]')
    assert ENDING in page.wait_for_selector("#case[data-ready]").inner_text()
    assert page.locator("img[onerror]").count() == 0
    assert page.evaluate("window.ran") is None
