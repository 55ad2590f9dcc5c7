"""Structural Analysis Format workbooks, as the specification's version 2.2.0 describes them."""

from .reader import read_saf
from .writer import write_saf

__all__ = ["read_saf", "write_saf"]
