site_name: fy-satpy
site_description: Maps, tables and time series from China's FengYun weather satellites
strict: true
use_directory_urls: false  # so that the built pages also open from disk

exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the default fonts come from Google
  features: [navigation.tabs, navigation.footer, content.code.copy, search.highlight]

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.snippets:
      base_path: !relative $config_dir
      check_paths: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as a repository browser gives, in Chinese too.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search:
      # jieba puts U+200B between Chinese words.
      separator: '[\s\u200b\-,:!=\[\]()"/、。，：；？（）]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            show_root_heading: true
            show_source: false
            separate_signature: true
            docstring_section_style: list
            heading_level: 3
            line_length: 90
            members_order: source
            show_overloads: false
            filters: ["!^_"]

nav:
  - Start:
      - index.md
      - getting-data.md
      - gallery.md
      - changelog.md
  - How-to:
      - how-to/index.md
      - how-to/inspect.md
      - how-to/picture.md
      - how-to/animation.md
      - how-to/gis.md
      - how-to/stations.md
      - how-to/regions.md
      - how-to/time-series.md
      - how-to/composites.md
      - how-to/rain.md
      - how-to/masks.md
      - how-to/fires.md
      - how-to/live-map.md
      - how-to/python.md
      - how-to/receiving-station.md
  - Reference:
      - reference/command-line.md
      - reference/inputs.md
      - reference/tables.md
      - reference/stations.md
      - reference/regions.md
      - reference/time-series.md
      - reference/periods.md
      - reference/colour-scales.md
      - reference/viewer.md
      - reference/python.md
      - reference/api.md
      - reference/readers.md
      - Each reader:
          - reference/readers/mersi.md
          - reference/readers/mersi_ll_l1.md
          - reference/readers/mersi1_l1.md
          - reference/readers/mersi2_l1.md
          - reference/readers/mersi3_l1.md
          - reference/readers/mersi_rm_l1.md
          - reference/readers/virr_l1.md
          - reference/readers/fy3_l2.md
          - reference/readers/fy4.md
          - reference/readers/agri_l1.md
          - reference/readers/ghi_fy4b_l1.md
          - reference/readers/fy4_l2.md
          - reference/readers/vissr_l1.md
          - reference/readers/fy_awx.md
      - reference/migrating.md
      - reference/windows.md
  - Methods:
      - methods.md
      - performance.md
      - contributing.md
  - 中文:
      - zh/index.md
      - zh/getting-data.md
      - zh/how-to/index.md
      - zh/how-to/inspect.md
      - zh/how-to/picture.md
      - zh/how-to/animation.md
      - zh/how-to/gis.md
      - zh/how-to/stations.md
      - zh/how-to/regions.md
      - zh/how-to/time-series.md
      - zh/how-to/composites.md
      - zh/how-to/rain.md
      - zh/how-to/masks.md
      - zh/how-to/fires.md
      - zh/how-to/live-map.md
      - zh/how-to/python.md
      - zh/how-to/receiving-station.md
