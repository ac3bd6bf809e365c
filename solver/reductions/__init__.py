"""Changes of form. Each derives a problem, and maps what is found in it back."""
