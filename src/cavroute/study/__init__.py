"""The engine of any sweep. Its words:

cell         one combination of a grid's parameters
experiment   all that some numbers depend on: a seed, an instance, and the cells that share it
record       the numbers of one realization of an experiment, for each of its cells
block        consecutive records: one job, and one file
sample       the first so many records of an experiment, which an average is taken over
"""
