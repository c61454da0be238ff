"""The system's Chromium, watched for console errors and for requests that leave the host."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("FLAWTRACK_TEST_CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 800}


@contextmanager
def signed_in_page(app):
    """A page signed in as the administrator. `page.faults` lists what went wrong on it."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        page = browser.new_page(base_url=app.url, viewport=DESKTOP)
        page.set_default_timeout(60_000)
        page.faults = faults = []

        def on_request(request):
            if not request.url.startswith((app.url, "data:", "blob:")):
                faults.append(f"request to {request.url}")

        page.on("request", on_request)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto("/")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").fill(app.password)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(f"{app.url}/")
        yield page
        browser.close()


def wait_for_charts(page):
    page.locator(".chart > .plot:not([data-drawn])").first.wait_for(state="detached")


def overflows(page):
    """Whether the page scrolls sideways."""
    return page.evaluate("() => document.documentElement.scrollWidth > innerWidth")
