# conda env create -f environment.yml && conda activate fjsp
# The packages come through pip, at the versions in the lock file, so that conda users get the very same results.
name: fjsp
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint requirements.lock
      - charset-normalizer>=3.4
      - cloudpickle>=3
      - fonttools>=4.50
      - ipykernel>=6.29
      - ipython>=8.20
      - jinja2>=3.1
      - joblib>=1.5
      - jupyter-client>=8.6
      - jupyterlab>=4.2
      - latex2mathml>=3.77
      - markupsafe>=2.1
      - matplotlib>=3.11
      - nbclient>=0.10
      - nbconvert>=7.16.6
      - nbformat>=5.10
      - numba>=0.61
      - llvmlite>=0.44
      - numpy>=2
      - openpyxl>=3.1
      - ortools>=9.15
      - pandas>=2.2
      - papermill>=2.6
      - platformdirs>=4
      - psutil>=5.9
      - pydantic>=2.8
      - pydoe2>=1.3
      - python-dateutil>=2.9
      - pyyaml>=6
      - scipy>=1.15
      - seaborn>=0.13.2
      - statsmodels>=0.14.6
      - tqdm>=4.66
      - typer>=0.16
      - zombie-imp>=0.0.2; python_version >= '3.12'
      - --editable .[fonts]
