site_name: swtopt
site_description: Aerofoil (airfoil) and blade design for small wind turbines in turbulent wind
use_directory_urls: false # so that site/index.html also opens without a server

theme:
  name: material
  font: false # the theme's fonts would come from the internet
  icon:
    logo: material/wind-turbine
  palette:
    primary: blue grey
    accent: blue
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - navigation.top
    - search.highlight

extra_css: [site.css]
hooks: [docs/hooks/equations.py, docs/hooks/repository.py]
watch: [README.md, swtopt]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: |
  /repository/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # the anchors that GitHub makes
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_symbol_type_heading: true
            show_source: false
            show_labels: false
            show_if_no_docstring: true
            separate_signature: true
            show_signature_annotations: true
            line_length: 90
            members_order: source
            merge_init_into_class: true
            filters: ["!^_", "!^view$", "!^model_config$"]

nav:
  - Home:
      - index.md
      - Install and run: repository/README.md
      - changelog.md
  - Tutorials:
      - tutorial/first-design.md
      - tutorial/timber-charger.md
      - tutorial/explore-a-rotor.md
  - How-to guides:
      - how-to/page.md
      - how-to/recipes.md
      - how-to/own-turbine.md
      - how-to/wind-records.md
      - how-to/generators.md
      - how-to/conditions.md
      - how-to/sizing.md
      - how-to/export.md
      - how-to/operating-points.md
      - how-to/xfoil.md
      - how-to/sweeps.md
      - how-to/reuse.md
      - how-to/contributing.md
  - Research tools:
      - how-to/inverse-design.md
      - how-to/reynolds-scaling.md
      - how-to/tunnel-tests.md
  - Reference:
      - reference/glossary.md
      - Commands: reference/commands.md
      - Problem files: reference/problem-file.md
      - Outputs to limit or to optimise: reference/outputs.md
      - reference/interface.md
      - reference/python.md
      - OpenMDAO components: reference/components.md
      - reference/formats.md
      - reference/qblade-windio.md
  - Explanation:
      - explanation/theory.md
      - explanation/iec-loads.md
      - explanation/materials.md
      - explanation/fatigue.md
      - explanation/noise.md
      - explanation/calibration.md
      - explanation/stall.md
      - explanation/validation.md
      - explanation/performance.md
      - explanation/papers.md
      - explanation/sources.md
