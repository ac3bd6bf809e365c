import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from innsat_client import ServiceError, Unreachable

from tests.support.api import DIMACS


def test_a_comparison_and_its_files(client, service, tmp_path):
    batch = client.submit_batch([DIMACS, DIMACS], algorithm=["inn", "gsat"], name="two", seed=1)
    batch = client.wait_batch(batch)
    assert (batch.name, batch.parameters["algorithm"]) == ("two", "inn,gsat")
    figures = {
        name: (each.total, each.unsolved_fraction) for name, each in batch.by_algorithm.items()
    }
    assert figures == {"inn": (2, 0), "gsat": (2, 0)}

    for save, route in (
        (client.save_batch_results, "?format=csv"),
        (client.save_batch_traces, "/traces"),
    ):
        saved = save(batch, str(tmp_path / "table.csv"))
        assert saved.read_bytes() == service.http.get(f"/v1/batches/{batch.id}{route}").content
    client.delete_batch(batch)
    with pytest.raises(ServiceError, match="no such batch"):
        client.save_batch_traces(batch, tmp_path / "gone.csv")
    assert list(tmp_path.iterdir()) == [saved]


class CutsOff(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Disposition", "attachment")
        self.send_header("Content-Length", "5")
        self.end_headers()
        self.wfile.write(self.server.bodies.pop(0))

    def log_message(self, *_):
        pass


def test_a_download_that_is_cut_off_starts_again_and_never_leaves_half_a_file(connect, tmp_path):
    with HTTPServer(("127.0.0.1", 0), CutsOff) as server:
        server.bodies = [b"who", b"whole", b"ne", b"ne"]
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        client = connect(f"http://127.0.0.1:{server.server_port}", retries=1)
        saved = client.save_batch_traces("id", tmp_path / "traces.csv")
        with pytest.raises(Unreachable):
            client.save_batch_traces("id", saved)
        server.shutdown()
    assert (list(tmp_path.iterdir()), saved.read_bytes()) == ([saved], b"whole")
