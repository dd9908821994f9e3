title: Pricing property derivatives
# The authors, the addresses and the DOI come from CITATION.cff.
copyright: "2026"
# The book's own extension keeps the build to the pages in _toc.yml.
only_build_toc_files: false
exclude_patterns: [".*", "_build", "dist", "**.ipynb_checkpoints"]

parse:
  myst_enable_extensions: [colon_fence, dollarmath, linkify]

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
      - replication.publishing._sphinx
    # A page's figures and tables are numbered under its letter, as its own equations are.
    # A page that is not listed takes its initial.
    replication_letters:
      index: A
      synthesis: M
      panel: N
      market: Q
      lifetime_mortgages: U
      scorecard: K
      errata: R
      conclusion: W
      provenance: Z
    # `replication build` fills these in.
    replication_older_pages: []
    replication_pdf: ""
    myst_linkify_fuzzy_links: false
    nb_render_markdown_format: myst
    myst_heading_anchors: 3
    myst_mathjax_classes: tex2jax_process|mathjax_process|math
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    autodoc_type_aliases: {Array: Array, ArrayLike: ArrayLike, Remarks: ArrayLike}
    napoleon_use_ivar: true
    add_module_names: false
    toc_object_entries: false
    templates_path: [book/_templates]
    html_sidebars:
      "**": [navbar-logo.html, search-button-field.html, book-pdf.html, sbt-sidebar-nav.html]
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_extra_path: [book/_extra]
    html_theme_options:
      navbar_persistent: []
      use_download_button: true
      home_page_in_toc: true
      logo:
        text: Pricing property derivatives
