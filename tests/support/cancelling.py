"""Cancel a run at a chosen point of its progress."""

import threading


def cancel_when(enough, solve):
    """Cancel at the first report for which `enough` holds. Returns the result and the reports."""
    cancel, reports = threading.Event(), []

    def watch(progress):
        reports.append(progress)
        if enough(progress):
            cancel.set()

    return solve(on_progress=watch, cancel=cancel), reports
