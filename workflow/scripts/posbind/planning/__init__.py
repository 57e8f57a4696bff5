"""Which files a result needs, and what their jobs may use."""
