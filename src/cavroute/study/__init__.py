"""The engine of any sweep. Its words:

cell         one combination of a grid's parameters
instance     the parameters that fix an intact network and its traffic
realization  one random draw of an instance: its graph, origins, priorities and closures
experiment   all that some numbers depend on: a seed, an instance, and the cells that share it
record       the numbers of one realization of an experiment, for each of its cells
block        consecutive records, which are computed together and stored in one file
sample       the first so many records of an experiment, which an average is taken over
"""
