format: jb-book
root: index
parts:
  - caption: In brief
    chapters:
      - file: findings
  - caption: The five papers
    chapters:
      - file: mahmoud
      - file: dey
      - file: rao
      - file: afify
      - file: kayid
  - caption: The laws compared
    chapters:
      - file: von-alven
      - file: survey
        sections:
          - file: collection
      - file: family
  - caption: Background
    chapters:
      - file: primer
  - caption: Manual
    chapters:
      - file: your-data
        sections:
          - file: reading-files
      - file: defining-laws
        sections:
          - file: another-paper
      - file: methods
      - file: api
      - file: reproduce
  - caption: Reference
    chapters:
      - file: ledger
      - file: bibliography
