import os
import shutil

import pytest

FLAGS = [
    "--enable-unsafe-swiftshader",  # WebGL with no graphics card
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=chromium, args=FLAGS, chromium_sandbox=not root
        )
        yield browser
        browser.close()


@pytest.fixture
def open_page(browser):
    """Open a report with the network off. A console error or a request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1000, "height": 800})
    context.set_default_timeout(120_000)
    page, opened, requests, errors = context.new_page(), [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))

    def open_file(file):
        opened.append(file.resolve().as_uri())
        page.goto(opened[-1])
        page.wait_for_selector("body[data-drawn]")
        return page

    yield open_file
    context.close()
    assert errors == []
    assert requests == opened
