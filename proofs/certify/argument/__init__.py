"""From a plan to a theorem of the kernel. Nothing here is trusted: it can only apply the kernel's rules."""
