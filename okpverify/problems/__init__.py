"""The problems that an algorithm can be given, the setting that names one, and the judge of a run."""
