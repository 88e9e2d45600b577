import shutil

import pytest
import yaml

from tslit.publish.pages import Book

HEADER = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
"""
TOC = """
format: jb-book
root: book/index
parts:
  - caption: Course
    numbered: 2
    chapters:
      - file: book/01-one/index
        sections: [{file: book/01-one/first}, {file: book/01-one/second}]
  - caption: Reference
    chapters: [{file: book/reference/bibliography}]
"""
FIRST = r"""
# First

:::{prf:definition} Mean
:label: def-mean

$$
\mu = E(X)
$$ (eq-mean)
:::

:::{prf:theorem}
:label: thm-linear

It is linear, says {cite:t}`box1976`; see {py:func}`tslit.acf` and `{eq}` in `code`.
:::

:::{prf:proof}
By {eq}`eq-mean`.
:::

```{code-cell} ipython3
print(6 * 7)
```

```{code-cell} ipython3
:tags: [remove-cell]

assert "a hidden check"
```

:::{exercise} Add
:label: ex-add

Add.
:::

:::{solution-start} ex-add
:class: dropdown
:::

So:

```{code-cell} ipython3
1 + 1
```

:::{solution-end}
:::
"""
SECOND = """# Second

By {prf:ref}`thm-linear`, {eq}`eq-mean` and {ref}`ex-add` of [the first page](first.md).
"""


class SmallBook:
    def __init__(self, root):
        self.root, real = root, Book()
        (root / "book/01-one").mkdir(parents=True)
        (root / "book/reference").mkdir()
        shutil.copytree(real.folder / "_static", root / "book/_static")
        for path in real.bibliographies:
            shutil.copy(path, root / "book/reference")
        shutil.copy(real.root / "_config.yml", root)
        (root / "_toc.yml").write_text(yaml.safe_dump(yaml.safe_load(TOC)))
        self.write("index", "# A small book\n")
        self.write("01-one/index", "# One\n\n## What it needs\n\nNothing.\n")
        self.write("01-one/first", HEADER + FIRST)
        self.write("01-one/second", SECOND)
        self.write("reference/bibliography", "# Bibliography\n\n```{bibliography}\n```\n")

    def write(self, name, text):
        (self.root / f"book/{name}.md").write_text(text, "utf-8")

    def edit(self, name, old, new):
        text = (self.root / f"book/{name}.md").read_text("utf-8")
        assert old in text
        self.write(name, text.replace(old, new, 1))

    def open(self):
        return Book(self.root)


@pytest.fixture
def small(tmp_path, monkeypatch):
    monkeypatch.delenv("TSLIT_CACHE", raising=False)
    return SmallBook(tmp_path / "a small bök")
