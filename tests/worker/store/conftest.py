import pytest


@pytest.fixture
def blobs(tmp_path):
    return tmp_path / "blobs"


@pytest.fixture
def blob_store(open_store, blobs):
    return open_store(blob_url=str(blobs))


@pytest.fixture(params=["folder", "redis alone"])
def any_store(request, open_store, blobs):
    return open_store(blob_url=str(blobs) if request.param == "folder" else None)
