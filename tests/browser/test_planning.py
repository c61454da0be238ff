from tests.support.browser import PHONE, overflows, wait_for_charts


def test_an_engineer_tries_a_lower_pressure_on_a_phone(page, demo_app):
    (crack,) = demo_app.get("cracks/", tag="P-101-01")["results"]
    page.set_viewport_size(PHONE)
    page.goto(f"/cracks/{crack['id']}/")
    page.get_by_role("link", name="Plan", exact=True).click()
    page.get_by_label("Maximum pressure").fill("7,5")
    page.get_by_role("button", name="Calculate").click()
    assert "3 to 7.5 MPa" in page.locator("#what-if").inner_text()
    page.locator("#highest-pressure").get_by_text("MPa, from today").wait_for()
    wait_for_charts(page)
    assert not overflows(page)


def test_an_alert_of_the_demo_is_acknowledged(page):
    page.get_by_role("link", name="Alerts").click()
    page.locator("tbody").get_by_role("button", name="Acknowledge").first.click()
    page.get_by_text("Acknowledged the alert").wait_for()
    page.get_by_label("Show").select_option("Acknowledged")
    page.get_by_role("button", name="Filter").click()
    page.get_by_text("By admin").wait_for()
