from playwright.sync_api import expect

from tests.support.browser import PHONE, overflows, wait_for_charts


def test_edit_a_vessel_cancel_one_study_and_finish_another(page, demo_app):
    demo = demo_app.get("vessels/", tag="V-501")["results"][0]
    given = {name: value for name, value in demo.items() if name not in ("id", "site")}
    site = demo_app.post("sites/", {"name": "Vessel site"})
    vessel = demo_app.post("vessels/", {**given, "site": site["id"]})
    page.set_viewport_size(PHONE)
    page.goto(f"/vessels/{vessel['id']}/edit/")
    page.get_by_role("group", name="S-N slope m").get_by_label("Standard deviation").fill("0,25")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="S-N slope m")).to_contain_text("0.25")

    page.get_by_role("link", name="New design study").click()
    page.get_by_label("Samples").fill("10000000")
    page.get_by_role("button", name="Run").click()
    page.get_by_text("Running:").wait_for()
    page.get_by_role("button", name="Cancel the run").click()
    page.get_by_text("The run was cancelled").wait_for()

    page.get_by_role("link", name="Run again").click()
    page.get_by_label("Samples").fill("300000")
    page.get_by_role("button", name="Run").click()
    page.get_by_text("Nine necks in ten outlast").wait_for()
    wait_for_charts(page)
    expect(page.locator(".plot[data-drawn]")).to_have_count(6)
    assert not overflows(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="First 100,000").click()
    assert len(download.value.path().read_text().splitlines()) == 100_001
