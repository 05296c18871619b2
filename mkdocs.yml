# Read by Zensical: `python -m zensical serve`.
site_name: symnoise
use_directory_urls: false
theme:
  font: false
  features: [navigation.sections, content.code.copy]
exclude_docs: "*.py\n__pycache__"
extra_css: [style.css]
markdown_extensions:
  - docs.typesetting:Typesetting
  - def_list
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
  - toc:
      permalink: true
validation:
  links: { not_found: warn, anchors: warn }
nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Lasers:
      - laser-file.md
      - units.md
      - data-sheet.md
      - salt.md
      - long-cavities.md
      - sweeps.md
      - two-dimensions.md
      - own-modes.md
  - Noise:
      - models.md
      - maxwell.md
      - oscillator-limits.md
      - decay-rate.md
      - measured.md
      - simulation.md
  - The paper:
      - verifying.md
      - errata.md
      - appendices.md
      - printed-model.md
      - paper-figures.md
  - Your equations:
      - model-files.md
      - model-examples.md
      - deriving.md
      - own-model.md
  - Your formulas:
      - formulas.md
      - checking.md
      - proofreading.md
      - comparing.md
      - codegen.md
      - precision.md
  - Reference:
      - conventions.md
      - saved-results.md
      - api.md
      - architecture.md
      - benchmarks.md
