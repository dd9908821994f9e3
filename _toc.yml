format: jb-book
root: book/index
parts:
  - caption: Background
    chapters:
      - file: book/primer
      - file: book/notation
      - file: book/glossary
  - caption: The five papers
    chapters:
      - { file: notebooks/geltner_fisher, title: Geltner–Fisher }
      - { file: notebooks/lizieri, title: Lizieri et al. }
      - { file: notebooks/syz_vanini, title: Syz–Vanini }
      - { file: notebooks/fabozzi, title: Fabozzi et al. }
      - { file: notebooks/van_bragt, title: Van Bragt et al. }
  - caption: A sixth model, and the evidence
    chapters:
      - { file: notebooks/synthesis, title: A synthesis }
      - file: notebooks/comparison
      - file: notebooks/backtest
        sections:
          - file: notebooks/panel
      - { file: notebooks/estimators, title: How far to trust an estimate }
      - file: notebooks/market
  - caption: In use
    chapters:
      - file: notebooks/hedging
      - file: notebooks/lifetime_mortgages
      - file: notebooks/your_model
      - file: book/conclusion
  - caption: The record
    chapters:
      - file: book/scorecard
      - file: book/errata
      - file: book/data
      - file: book/provenance
      - file: book/citing
      - file: book/references
  - caption: Manual
    chapters:
      - file: book/manual/first-price
      - file: book/manual/rerunning
      - file: book/manual/your-data
      - file: book/manual/open-data
      - file: book/manual/pricing
      - file: book/manual/extending
      - file: book/manual/command-line
      - file: book/manual/publishing
      - file: book/manual/limits
      - file: book/manual/performance
      - file: book/manual/architecture
      - file: book/api
