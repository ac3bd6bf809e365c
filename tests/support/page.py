"""The web page, as a test uses it."""

import re
from pathlib import Path

from playwright.sync_api import expect

PATIENCE_MS = 60_000
ENDLESS = {"clauses": [[1, 2], [1, -2], [-1, 2], [-1, -2]], "algorithm": "walk"}


def solved(service, problem, **parameters):
    """The job, once it has ended."""
    reply = service.http.post("/v1/jobs", content=problem, params={"wait": 60, **parameters})
    assert reply.status_code == 200, reply.text
    return reply.json()


class Tab:
    def __init__(self, page):
        self.page = page
        self.main = page.get_by_role("main")
        self.recent = page.get_by_role("complementary")
        self.verdict = self.main.locator(".verdict h2")
        self.answer = self.main.locator(".answer")
        self.alert = self.main.get_by_role("alert")
        self.banner = page.locator("#connection")
        self._errors = []
        self._expected = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self._errors.append(error.stack))
        page.on("console", self._note)

    def _note(self, message):
        if message.type == "error":
            self._errors.append(message.text)

    def expect_failed_requests(self, pattern):
        """Chromium logs each failed request, however well the page handles it."""
        self._expected.append(f"Failed to load resource: .*({pattern})")

    def unexpected_errors(self):
        return [e for e in self._errors if not any(re.match(p, e) for p in self._expected)]

    def button(self, name):
        return self.main.get_by_role("button", name=name)

    def upload(self, files):
        """Pick files, given as a mapping from name to content."""
        with self.page.expect_file_chooser() as chooser:
            self.button("Choose files").click()
        chooser.value.set_files(
            [{"name": n, "mimeType": "text/plain", "buffer": b} for n, b in files.items()]
        )

    def choose(self, algorithm, **parameters):
        self.main.get_by_role("radio", name=algorithm, exact=True).check()
        if parameters and not self.main.locator("details[open]").count():
            self.main.locator("summary").click()
        for name, value in parameters.items():
            self.main.get_by_label(name, exact=True).fill(str(value))

    def solve(self):
        """Press Solve, and give the id of the job or batch that is then shown."""
        self.button("Solve").click()
        expect(self.page).to_have_url(re.compile("#/(jobs|batches)/"))
        return self.page.url.rpartition("/")[2]

    def figure(self, label):
        return self.main.locator(f'.figures dt:text-is("{label}") + dd')

    def chart(self, title):
        return self.main.get_by_role("figure", name=title, exact=True)

    def table(self, name):
        return self.main.get_by_role("table", name=name)

    def download(self, label):
        with self.page.expect_download() as saved:
            self.button(label).click()
        return Path(saved.value.path()).read_text()
