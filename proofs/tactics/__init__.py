"""The language in which proofs are written. It is not trusted, and can only call the kernel's rules."""
