"""A real `sketchlab lab` on loopback, and a headless Chromium to look at it."""

import json
import os
import secrets
import shutil
import subprocess
import sysconfig
import time
import urllib.request

import pytest

from notebooks import ROOT

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="session")
def chromium():
    api = pytest.importorskip("playwright.sync_api", reason="needs the browser group")
    program = os.environ.get("SKETCHLAB_CHROMIUM") or shutil.which("chromium")
    if not program:
        pytest.skip("needs chromium on PATH, or SKETCHLAB_CHROMIUM")
    with api.sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """Yield the address and the token."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex(16)
    for plugin, values in SETTINGS.items():
        path = home / f"settings/@jupyterlab/{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTER_DATA_DIR": "data",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    command = [shutil.which("sketchlab", path=sysconfig.get_path("scripts")), "lab"]
    flags = [
        "--no-browser",
        "--ip=127.0.0.1",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    with (home / "log").open("wb") as log:
        process = subprocess.Popen(
            [*command, home / "course", *flags], cwd=ROOT, env=environment, stdout=log, stderr=log
        )
    deadline = time.monotonic() + 120
    while not (found := list(home.glob("runtime/jpserver-*.html"))):
        alive = process.poll() is None and time.monotonic() < deadline
        assert alive, (home / "log").read_text(encoding="utf-8")
        time.sleep(0.2)
    (record,) = found[0].parent.glob("jpserver-*.json")
    address = json.loads(record.read_text(encoding="utf-8"))["url"]
    yield address, token
    request = urllib.request.Request(f"{address}api/shutdown?token={token}", method="POST")
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).close()
    process.wait(60)


@pytest.fixture(scope="module")
def visit(chromium, server):
    """Yield a function that opens a notebook, or with no argument whatever the server offers."""
    address, token = server
    context = chromium.new_context(viewport={"width": 1400, "height": 1000})
    context.set_default_timeout(90_000)

    def open_page(notebook=None):
        page = context.new_page()
        place = f"lab/workspaces/{secrets.token_hex(4)}/tree/{notebook}" if notebook else ""
        page.goto(f"{address}{place}?token={token}")
        page.locator(".jp-Notebook:visible h1").wait_for()
        return page

    yield open_page
    context.close()
