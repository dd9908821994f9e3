title: Pricing property derivatives
author: The project's contributors
copyright: "2026"
only_build_toc_files: true
# The setting above does not skip hidden folders such as .venv.
exclude_patterns: [".*", "_build", "dist", "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

# `replication build` runs the notebooks itself, and turns this off.
execute:
  execute_notebooks: force
  timeout: 900
  stderr_output: remove

sphinx:
  config:
    # The whole list, to leave out sphinx_thebe: its script fails on every page and names a CDN.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx-mathjax-offline
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinxcontrib.bibtex
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    myst_heading_anchors: 3
    myst_mathjax_classes: tex2jax_process|mathjax_process|math
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
    add_module_names: false
    toc_object_entries: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_extra_path: [book/_extra]
    html_theme_options:
      navbar_persistent: []
      use_download_button: true
      home_page_in_toc: true
      logo:
        text: Pricing property derivatives
