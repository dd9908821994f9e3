"""The errors and warnings that the package raises on purpose."""

__all__ = ["BuildError", "DataWarning", "InputError", "InsufficientDataError"]


class InputError(ValueError):
    """A file, option or parameter is wrong. The message names the cause and the remedy."""


class InsufficientDataError(InputError):
    """The data are valid but cannot support this calculation: too short, too coarse, no fit."""


class BuildError(RuntimeError):
    """A notebook or the site failed to build. The last good build is untouched."""


class DataWarning(UserWarning):
    """The data were read, but look as if they may not mean what they seem to."""
