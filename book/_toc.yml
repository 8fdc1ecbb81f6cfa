format: jb-book
root: index
parts:
  - caption: Results
    chapters:
      - file: findings
      - file: ledger
      - file: von-alven
      - file: survey
        sections:
          - file: collection
  - caption: Background
    chapters:
      - file: primer
      - file: family
  - caption: The five papers
    chapters:
      - file: mahmoud
      - file: dey
      - file: rao
      - file: afify
      - file: kayid
  - caption: Using lifecore
    chapters:
      - file: your-data
      - file: defining-laws
      - file: another-paper
      - file: referee
      - file: reading-files
      - file: methods
      - file: extending
      - file: intervals
      - file: api
      - file: performance
  - caption: About
    chapters:
      - file: reproduce
      - file: bibliography
