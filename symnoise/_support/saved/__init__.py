"""The format of saved results."""


def __getattr__(name: str) -> object:
    import importlib

    if name not in ("save", "load_result"):
        raise AttributeError(name)
    return getattr(importlib.import_module("symnoise.saved"), name)
