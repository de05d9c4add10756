"""The one kind of error that is printed without a traceback."""


class UserError(Exception):
    """A failure whose message tells the user the cause and the remedy."""
