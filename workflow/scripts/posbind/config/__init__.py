"""The typed, strict config."""
