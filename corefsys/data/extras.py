"""Optional dependencies."""

from __future__ import annotations

from importlib.util import find_spec

from corefsys.data.errors import UsageError


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Refuse with the command that installs ``extra``, unless ``module`` is there. The module is not imported."""
    try:
        found = find_spec(module) is not None
    except ModuleNotFoundError:
        # The parent of a dotted name, as in ufal.udpipe, is missing too.
        found = False
    if not found:
        raise UsageError(f"{purpose} needs {module}; add it with: pip install 'corefsys[{extra}]'")
