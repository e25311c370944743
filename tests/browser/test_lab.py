"""What a student sees in JupyterLab."""

import re
from pathlib import Path

import pytest

from notebooks import LECTURES, SOLUTIONS

PAGES = [f"lectures/{path.stem}.ipynb" for path in LECTURES]
PAGES += [f"exercises/{path.stem}.ipynb" for path in SOLUTIONS]
PAGES += ["reference/theorems.ipynb"]


def run_all(page):
    context = "jupyterapp.shell.currentWidget.sessionContext"
    page.wait_for_function(f"{context}?.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_the_start_page_opens_and_leads_to_a_sheet(visit):
    page = visit()
    assert "Start here" in page.locator(".jp-Notebook:visible h1").inner_text()
    page.get_by_role("link", name="Sheet 03").click()
    heading = page.locator(".jp-Notebook:visible h1", has_text="Sheet 03")
    heading.wait_for()
    assert "Update and fixed point" in heading.inner_text()


def test_run_all_works_and_the_slider_moves_the_picture(visit):
    page = visit("lectures/02_sketch_and_project.ipynb")
    run_all(page)
    picture = page.locator("img.widget-image")
    picture.scroll_into_view_if_needed()
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    before, address = picture.screenshot(), picture.get_attribute("src")
    page.locator(".noUi-handle").first.press("End")
    page.locator(f"img.widget-image:not([src='{address}'])").wait_for()
    assert picture.screenshot() != before


@pytest.fixture(scope="module")
def reader(visit):
    return visit(PAGES[0])


@pytest.mark.parametrize("notebook", PAGES)
def test_every_formula_renders(reader, notebook):
    # One tab reads them all, and without kernels, since starting either takes seconds.
    page = reader
    page.evaluate(
        """async path => {
            const before = jupyterapp.shell.currentWidget;
            const kernelPreference = {shouldStart: false, canStart: false};
            const opened = await jupyterapp.commands.execute(
                'docmanager:open', {path, kernelPreference}
            );
            await opened.context.ready;
            await opened.revealed;
            window.opened = opened;
            if (before !== opened) before.dispose();
        }""",
        notebook,
    )
    assert Path(notebook).name[:2] in page.locator(".jp-Notebook:visible h1").inner_text()
    page.wait_for_function(
        """() => {
            const cells = opened.content.widgets;
            const prose = cells.filter(cell => cell.model.type === 'markdown');
            const wanted = prose.filter(cell => cell.model.sharedModel.source.includes('$'));
            return wanted.every(cell => cell.node.querySelector('mjx-container'));
        }"""
    )
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    text = "".join(page.locator(".jp-Notebook:visible .jp-RenderedMarkdown").all_text_contents())
    assert re.findall(r".{0,30}\$.{0,30}", text) == []
