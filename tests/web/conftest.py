"""One real Chromium for the session, and for each test a tab whose console must stay clean."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.page import PATIENCE_MS, Tab

BROWSERS = "chromium-headless-shell", "chromium", "chromium-browser"  # The first is the quickest.
CHROMIUM = next(filter(None, map(shutil.which, BROWSERS)), None)
KEEP_TO_ITSELF = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


def pytest_collection_modifyitems(items):
    """Playwright leaves an event loop running, and `asyncio.run` refuses to work under one."""
    items.sort(key=lambda item: "browser" in item.fixturenames)


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        pytest.skip("There is no chromium on PATH to try the page in.")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=KEEP_TO_ITSELF)


@pytest.fixture
def open_tab(browser, start_api):
    """Opens a service's page. It asks for `start_api` so that tabs close before their API does."""
    tabs = []

    def open_tab(service, address="", **options):
        context = browser.new_context(base_url=service.url, reduced_motion="reduce", **options)
        tabs.append(Tab(context.new_page()))
        tabs[-1].page.goto(f"/{address}")
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.context.close()
    assert [error for tab in tabs for error in tab.unexpected_errors()] == []


@pytest.fixture
def tab(open_tab, service):
    return open_tab(service)
