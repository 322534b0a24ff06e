"""The error for bad input and impossible designs."""


class DesignError(ValueError):
    """A refusal that names the key (or file) at fault, the cause, and what would work."""

    def __init__(self, key: str, cause: str, remedy: str = "") -> None:
        super().__init__(key, cause, remedy)
        self.key = key
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}. {self.remedy}." if self.remedy else f"{self.key}: {self.cause}."


def listed(words: list[str]) -> str:
    """Return the words as a message names them: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
