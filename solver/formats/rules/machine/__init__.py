"""The compiled machine that runs the code of rules. `running` has its loop."""
