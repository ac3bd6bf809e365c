"""Compression and archives: from whatever was sent to a plain file."""
