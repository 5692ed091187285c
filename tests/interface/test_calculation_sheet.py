from html.parser import HTMLParser

import zelnet

MARKUP = '<script>alert("x")</script> & $\\bad{$'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text = f"{self.text} {data.strip()}".strip()


class NotedInput(zelnet.MethodInput):
    note: str


class NotedResult(zelnet.Result):
    remark: str


class Noted(zelnet.Method):
    """<i>Summary</i>"""

    name = "<b>$\\bad{$"
    Input = NotedInput
    source = MARKUP

    def solve(self, case):
        return NotedResult(q_ult=1.0, remark=case.note, warnings=(case.note,))


def test_the_sheet_holds_the_whole_calculation_and_needs_no_other_file(folder):
    result = zelnet.solve("matar-salencon", width=2.123456, phi=30, unit_weight=180, depth=1)
    html = result.report("sheet.html")
    page = Page(html)
    assert (folder / "sheet.html").read_text("utf-8") == html
    for text in (
        "width 2.123456 m",
        "unit_weight 180 kN/m³",
        "Matar and Salençon (1979)",
        f"q_ult {result.q_ult:.5g} kPa",
        f"mu_c {result.mu_c:.5g}",
        f"{result.error_estimate:.1e}",
        result.warnings[0],
        f"zelnet {zelnet.__version__}",
    ):
        assert text in page.text
    assert [link[:15] for link in page.links] == ["data:image/png;"]


def test_users_text_stays_text(registered):
    registered(Noted())
    result = zelnet.solve(Noted.name, note=MARKUP)
    for html, copies in ((result.report(title=MARKUP), 6), (result._repr_html_(), 2)):
        page = Page(html)
        assert not page.tags & {"script", "b", "i"}
        assert page.text.count(MARKUP) == copies


def test_a_notebook_shows_values_with_units():
    result = zelnet.solve("vesic", width=2, phi=30, cohesion=10, unit_weight=18, depth=1)
    assert "q_ult 1129.7 kPa" in Page(result._repr_html_()).text
    assert "effective_area 2 m²/m" in Page(result.report()._repr_html_()).text


def test_without_matplotlib_the_sheet_says_how_to_get_its_picture(without):
    without("matplotlib")
    page = Page(zelnet.solve("vesic", width=2, phi=30, unit_weight=18).report())
    assert ("zelnet[plot]" in page.text, page.links) == (True, [])
