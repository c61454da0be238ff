from tests.support.pdf import Pdf


def test_the_button_downloads_a_report_of_each_kind_of_crack(page, demo_app):
    for kind in ("through_wall", "surface", "custom", "neck"):
        crack = demo_app.get("cracks/", kind=kind)["results"][0]
        page.goto(f"/cracks/{crack['id']}/")
        with page.expect_download() as started:
            page.get_by_role("link", name="PDF report").click()
        assert started.value.suggested_filename.startswith(f"{crack['tag']}-assessment-")
        pdf = Pdf(started.value.path().read_bytes())
        assert f"Crack assessment: {crack['tag']}" in pdf.pages[0]
        assert "Approved by" in pdf.pages[-1]
