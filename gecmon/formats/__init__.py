"""Bytes to typed samples, a module per format. Any bytes give samples or a FormatError."""
