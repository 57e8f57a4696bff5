"""Which files a result needs, whether they are current, and what their jobs may use."""
