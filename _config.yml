# `tslit build` runs the pages itself, in parallel, and hands Jupyter Book the executed notebooks
# with book/ as their root. It also fills in the list of BibTeX files.
title: "tslit: time series analysis"
author: the tslit authors
copyright: "2026"
only_build_toc_files: false
exclude_patterns: [".*", ".*/**"]

execute:
  execute_notebooks: "off"
latex:
  use_jupyterbook_latex: false
parse:
  myst_enable_extensions: [colon_fence, dollarmath]
html:
  favicon: _static/icon.svg

sphinx:
  recursive_update: false
  config:
    # The whole list, to leave out Jupyter Book's defaults that reach for other sites.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_proof
      - sphinx_exercise
      - sphinxcontrib.bibtex
      - sphinx-mathjax-offline
      - tslit.publish.extension
    language: en
    suppress_warnings: [myst.domains]
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 3
    html_copy_source: false
    html_domain_indices: false
    html_show_sourcelink: false
    html_theme_options:
      search_bar_text: Search the book
      use_download_button: false
      use_fullscreen_button: false
      home_page_in_toc: true
      navigation_with_keys: false
    # Theorem 2.3.1 is the first result of page 2.3, and all kinds of result share one count.
    numfig_secnum_depth: 2
    prf_realtyp_to_countertyp:
      {definition: theorem, proposition: theorem, lemma: theorem, corollary: theorem,
       example: theorem, algorithm: theorem, remark: theorem}
    bibtex_reference_style: round
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    toc_object_entries_show_parents: hide
