"""What `prove`, `certify` and the cross-checks share: the evaluator, and the meanings of `math`.

Both engines explore their paths with `kernel.paths.explore`, which stays there as the kernel must trust it.
"""

from . import evaluator

__all__ = ["evaluator"]
