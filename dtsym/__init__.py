"""Exact closed forms and worked solutions for discrete-time linear systems.

The names in `__all__` are the public interface. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dtsym._exports import *  # noqa: F403
else:
    # SymPy takes a while to import, and `dtsym --help` should not wait for it.
    def __getattr__(name: str) -> Any:
        if name == "__version__":
            from importlib.metadata import version

            return version("dtsym")
        if name == "__all__" or not name.startswith("_"):
            from importlib.util import find_spec

            if name == "__all__" or find_spec(f"dtsym.{name}") is None:
                import dtsym._exports as exports

                globals().update(
                    {each: getattr(exports, each) for each in exports.__all__}, __all__=exports.__all__
                )
        if name in globals():
            return globals()[name]
        raise AttributeError(f"module 'dtsym' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __getattr__("__all__")
