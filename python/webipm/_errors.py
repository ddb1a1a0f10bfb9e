class WebipmError(RuntimeError):
    """The command could not do its work."""


class CommandNotFound(WebipmError):
    """The `webipm` command is not installed, or does not fit this package."""


class ModelError(WebipmError, ValueError):
    """The model, an option or an argument is refused."""


class ModelWarning(UserWarning):
    """Something about the model that holds for every instance."""
