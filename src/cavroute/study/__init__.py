"""The study: config → jobs → HDF5 records → averages → the numbers of each figure."""
