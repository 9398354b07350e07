"""From the records that are missing to jobs, and from a job to MPI ranks."""
