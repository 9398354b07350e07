# How often the cavity solver needs repair: see `repaired` in sweep/summary.csv.
#   snakemake sweep -j 2 --configfile benchmarks/repairs.yaml

results: results-repairs
realizations: 500
sweep:
  topology: [regular, lattice]
  k: [3, 4, 5]
  rho: [0.1, 0.3, 0.5, 0.7, 0.9]
  broken: [1, 4, 7, 10]
  gamma: [2, 1]
