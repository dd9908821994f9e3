name: replication
channels:
  - conda-forge
dependencies:
  # Binder reads only an exact version.
  - python=3.14
  - babel>=2.16
  - beautifulsoup4>=4.12
  - charset-normalizer>=3.4
  - filelock>=3.16
  - joblib>=1.4
  - jupyter>=1.1
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - numpy>=2.0
  - pandas>=2.2
  - papermill>=2.6
  - platformdirs>=4
  - pyarrow>=17
  - pybtex>=0.24
  - pyyaml>=6
  - scipy>=1.15
  - statsmodels>=0.14.4
  - tqdm>=4.66
  - pip
  - pip:
      - arch>=7.2
      - jupyter-book>=1.0.4.post1,<2
      - pdfminer.six>=20231228
      - pdfplumber>=0.11
      - python-calamine>=0.4
      - sphinx-mathjax-offline>=0.0.2
      - .
