"""A fast, repeatable runtime for BDI agent programs.

Load a `System`, give it environments and actions written in Python, and step it or run it.
"""

from conatus._environment import Environment
from conatus._native import LoadError, Refusal, Scene, System, Term, Variable, parse

__all__ = ["Environment", "LoadError", "Refusal", "Scene", "System", "Term", "Variable", "parse"]
