"""The problems that an algorithm can be asked to solve, the setting that names one, and the judge of a run."""
