class TLError(Exception):
    """A run failed. `code` says how, and `rules` names the rules that held together."""

    def __init__(self, code: str, message: str, rules: tuple[str, ...] = ()) -> None:
        super().__init__(code, message, rules)
        self.code, self.message, self.rules = code, message, list(rules)

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"
