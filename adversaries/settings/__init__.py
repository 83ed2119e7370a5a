"""Searching all over the domain of `--for-all`. Sampling can refute a theorem, and never proves one."""

from .records import search_domain
from .replay import recheck_visits
from .sampler import first_settings, varied_points
from .surveyor import Surveyed, survey

__all__ = ["Surveyed", "first_settings", "recheck_visits", "search_domain", "survey", "varied_points"]
