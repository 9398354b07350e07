# In a checkout: conda env create --file environment.yml
# mpi4py brings conda's own MPI. docs/cluster.md says how to use a site's.
name: cavroute
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - bokeh>=3.6
  - click>=8.2
  - h5py>=3.11
  - jinja2>=3.1
  - matplotlib>=3.9
  - mpi4py>=4.1
  - networkx>=3.4
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pydantic>=2.8
  - pyyaml>=6.0
  - scipy>=1.13
  - snakemake>=9.27
  - snakemake-executor-plugin-slurm>=2.8
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
