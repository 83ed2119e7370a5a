"""One step function per algorithm, and the means to play it."""
