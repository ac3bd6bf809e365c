"""One run: the driver that steps the searches, what they have found, and the trace."""
