"""Reads a report back with a PDF library other than the one that wrote it."""

import io

from pypdf import PdfReader


class Pdf:
    """`pages` and `text` have all white space, line breaks included, as single spaces."""

    def __init__(self, content):
        self.reader = PdfReader(io.BytesIO(content), strict=True)
        self.pages = [" ".join(page.extract_text().split()) for page in self.reader.pages]
        self.text = " ".join(self.pages)

    def between(self, start, end):
        return self.text.split(start, 1)[1].split(end, 1)[0]


def fetch(plant, path, role="viewer"):
    response = plant.api(role).get(f"/api/v1/{path}/report/")
    assert response.status_code == 200, response.content
    assert response["Content-Type"] == "application/pdf"
    pdf = Pdf(response.content)
    pdf.headers = response.headers
    return pdf
