"""A free positron in the potential that binds one: phase shifts and direct annihilation."""
