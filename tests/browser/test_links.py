"""Links and numbers in the built site, read without a browser."""

from functools import cache
from urllib.parse import unquote, urlsplit

from selectolax.lexbor import LexborHTMLParser

from tslit.publish.labels import index_labels
from tslit.publish.pages import Book


@cache
def parsed(path):
    return LexborHTMLParser(path.read_text("utf-8"))


@cache
def ids(path):
    return {tag.id: tag for tag in parsed(path).css("[id]")}


def test_every_link_within_the_site_resolves(built):
    broken = []
    for path in built.rglob("*.html"):
        if "_static" in path.parts:
            continue
        links = {link.attributes["href"] or "" for link in parsed(path).css("a[href]")}
        assert links, path
        for link in links:
            url = urlsplit(link)
            if not url.scheme:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                if not target.is_file() or (url.fragment and url.fragment not in ids(target)):
                    broken.append((path.name, link))
    assert broken == []


def test_the_notebooks_number_things_as_the_site_does(built):
    labels = index_labels(Book().pages)
    assert len(labels) > 100
    for name, (label,) in labels.items():
        anchor = f"equation-{name}" if label.role == "eq" else name
        number = ids(built / f"{label.page.name}.html")[anchor].css_first(".eqno, .caption-number")
        if label.name[-1].isdigit() or label.role == "eq":  # and not a heading
            assert number.text().strip("#\n ") == label.name
