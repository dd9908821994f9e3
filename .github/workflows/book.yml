name: Check and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: |
            3.11
            3.14
      - run: .ci/run

  # Untried: the project has only been run on Linux. A failure here shows, and does not hold up
  # publishing.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - run: python -m pip install --constraint constraints.txt --editable ".[dev,pdf]"
      - run: replication build --pdf
      - run: python -m pytest -n auto

  site:
    if: github.event_name == 'push'
    needs: check
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - name: Recompute from the publishers' files, or keep the record; build the site and the PDF
        run: make fresh FLAGS=--pdf
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    needs: site
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

  # Colab opens notebooks only from GitHub. These are the site's, whose first cell installs the package.
  colab:
    needs: publish
    runs-on: ubuntu-latest
    permissions:
      actions: read
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - run: gh run download "$GITHUB_RUN_ID" --repo "$GITHUB_REPOSITORY" --name github-pages
      - run: gh auth setup-git
      - name: Replace the branch that the Colab buttons open
        run: |
          tar --extract --file artifact.tar --wildcards "./_sources/*.ipynb"
          cd _sources
          git init --quiet --initial-branch colab-notebooks
          git add .
          git -c user.name="The book's workflow" -c user.email= commit --message "The notebooks of $GITHUB_SHA"
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" colab-notebooks
