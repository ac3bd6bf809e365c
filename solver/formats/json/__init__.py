"""Problems as JSON, or as the Python values that JSON stands for."""
