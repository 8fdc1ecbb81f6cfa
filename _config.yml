title: Five lifetime distributions, replicated
author: The lifecore contributors
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: force  # book/_ext/execution.py executes them side by side
  timeout: 600

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath, substitution]

bibtex_bibfiles: [references.bib]

latex:
  use_jupyterbook_latex: false  # it would turn numfig back on

launch_buttons:  # book/_ext/buttons.py turns Binder on where there is a repository to launch
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx-mathjax-offline
  local_extensions:
    execution: book/_ext
    home: book/_ext
    captions: book/_ext
    colophon: book/_ext
    buttons: book/_ext
    compendium: book/_ext
    downloads: book/_ext
    explorer: book/_ext
    moved: book/_ext
    references: book/_ext
    results: book/_ext
    search: book/_ext
    tables: book/_ext
    ledger: book/_ext
    measurements: book/_ext
  recursive_update: true
  config:
    # Where the book is published. Citations, permalinks and each claim's dispute link use these.
    book_home:
      address: ""  # of the front page
      repository: ""  # its web address, on GitHub, GitLab, Forgejo or Gitea
    numfig: false  # figures keep the numbers that the papers gave them
    html_use_index: false  # no page links to it
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_output_stderr: error
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    bibtex_reference_style: author_year
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_google_docstring: false
    napoleon_use_ivar: true  # autodoc lists the attributes too, and an entry must not come twice
    napoleon_use_rtype: false
    html_context:
      default_mode: auto  # left empty, the theme reports an error on a first visit
    html_theme_options:
      navbar_persistent: []
