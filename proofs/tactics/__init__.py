"""The language in which proofs are written. It is not trusted: all that it can do is call the kernel's rules."""
