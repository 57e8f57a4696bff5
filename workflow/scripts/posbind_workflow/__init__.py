"""What joins the library to Snakemake. Private: only the Snakefile and its rules use it."""

from collections.abc import Callable

# For the logger plugin to call when nothing is to be done, as Snakemake then skips `onsuccess`.
closing_words: list[Callable[[], None]] = []
