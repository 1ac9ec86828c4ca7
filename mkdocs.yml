site_name: wattwert
site_dir: out/manual
use_directory_urls: false  # so that it opens from the disk
theme:
  name: material
  font: false  # nothing is loaded from outside
  features: [navigation.sections, content.code.copy]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [tables, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_source: false
            separate_signature: true
nav:
  - Start: index.md
  - Guides: [guides/home.md, guides/firm.md, guides/old-roof.md, guides/farm.md, guides/municipality.md, guides/teaching.md]
  - Deutsch: [de/index.md, de/home.md, de/firm.md, de/old-roof.md, de/farm.md, de/municipality.md, de/teaching.md]
  - One project: [projects.md, own-use.md, bank.md, solar-heat.md]
  - Many plants: [places.md, fleets.md, flows.md, registers.md]
  - Ways to use it: [reports.md, atlas.md, hosting.md, python.md]
  - What it rests on: [yield.md, law.md, market.md, validation.md, data.md]
  - Reference: [glossary.md, project-file.md, fleet-settings.md, api.md]
  - The code: [architecture.md, contributing.md]
