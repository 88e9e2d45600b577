"""A built site and a Lab folder with an assignment in them, searched file by file."""

from zipfile import ZipFile

from tests.grading.classroom import OWN
from tests.publish.conftest import SmallBook
from tslit.publish import wheel
from tslit.publish.lab import copy_notebooks
from tslit.publish.site import build


def test_no_published_file_holds_anything_private(tmp_path, monkeypatch):
    monkeypatch.delenv("TSLIT_CACHE", raising=False)
    small = SmallBook(tmp_path / "book")
    small.write("01-one/first", "# First\n")
    small.write("01-one/second", "# Second\n")
    with (small.root / "_toc.yml").open() as file:
        toc = file.read().replace(
            "- file: book/ref", "- file: book/assignments/NAME\n  - file: book/ref"
        )
    # The practice data come from the real book, so the page takes the name of one of its own.
    name = "02-stationary-series"
    (small.root / "_toc.yml").write_text(toc.replace("NAME", name))
    text = "# Own\n\n" + OWN.replace("from scratch", "zzopen")
    for private in "uniform(0.3, 0.9)", "/ len(x)\n", "(len(x) - 1)", '"The variance")':
        assert private in text
        text = text.replace(private, private.strip() + "  # zzprivate" + "\n" * private.count("\n"))
    text = text.replace("= data.x.var()", "= data.zzprivate").replace("Marking", "zzprivate")
    (small.root / "book/assignments").mkdir()
    small.write(f"assignments/{name}", text)

    site = build(small.open())
    copy_notebooks(small.open(), tmp_path / "lab")
    files = [path for top in (site, tmp_path / "lab") for path in top.rglob("*") if path.is_file()]
    contents = {path: path.read_bytes() for path in files}
    with ZipFile(site / wheel.NAME) as archive:
        contents |= {site / wheel.NAME / name: archive.read(name) for name in archive.namelist()}
    for mark in b"zzprivate", b"BEGIN SOLUTION", b"BEGIN HIDDEN", b"def make_data":
        assert [path for path in contents if mark in contents[path]] == []
    showing = {path.name for path in files if b"zzopen" in contents[path]}
    assert showing >= {"searchindex.js", f"{name}.html", f"{name}.ipynb"}
