import os
from contextlib import closing

import pytest

from tests.support.faulty_bucket import FaultyBucket


@pytest.fixture
def blobs(tmp_path):
    return tmp_path / "blobs"


@pytest.fixture
def blob_store(open_store, blobs):
    return open_store(blob_url=str(blobs))


@pytest.fixture(params=["folder", "redis alone"])
def any_store(request, open_store, blobs):
    return open_store(blob_url=str(blobs) if request.param == "folder" else None)


def point_at(endpoint, monkeypatch):
    """No client looks anywhere else, even for its credentials."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    variables = {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_METADATA_ENDPOINT": endpoint,
        "NO_PROXY": "127.0.0.1",
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def faulty_bucket(monkeypatch):
    with FaultyBucket() as server:
        point_at(server.url, monkeypatch)
        yield server


@pytest.fixture
def bucket(monkeypatch):
    """A bucket on moto's server."""
    import boto3  # These take a second to import.
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    point_at(endpoint, monkeypatch)
    try:
        s3 = boto3.Session("test", "test", region_name="us-east-1").resource(
            "s3", endpoint_url=endpoint
        )
        with closing(s3.meta.client):
            yield s3.create_bucket(Bucket="blobs")
    finally:
        server.stop()
