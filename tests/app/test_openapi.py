import re
import subprocess
import sys

import jsonschema
import pytest

from app import examples
from app.intake.options import JobOptions
from solver.algorithms import ENGINES
from tests.support.api import PATIENCE, accepted

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
    "allow_header_conformance",
    "use_after_free",
    "ignored_auth",
]


@pytest.fixture(scope="module")
def schema(service):
    return accepted(service.http.get("/openapi.json"))


def check_shape(schema, name, reply):
    jsonschema.validate(reply, {**schema, "$ref": f"#/components/schemas/{name}"})
    assert reply.keys() <= schema["components"]["schemas"][name]["properties"].keys()


def test_every_parameter_is_described(schema):
    submit = schema["paths"]["/v1/jobs"]["post"]
    in_query = {each["name"] for each in submit["parameters"] if each["description"]}
    in_json = submit["requestBody"]["content"]["application/json"]["schema"]["properties"]
    for model in JobOptions, *(engine.parameters for engine in ENGINES):
        assert model.model_fields.keys() <= in_query & in_json.keys()


def test_the_examples_are_solved_with_the_defaults_that_the_docs_page_fills_in(http, schema):
    parameters = schema["paths"]["/v1/jobs"]["post"]["parameters"]
    defaults = {p["name"]: p["schema"]["default"] for p in parameters if "default" in p["schema"]}
    requests = [{"json": example["value"]} for example in examples.PROBLEMS.values()]
    requests += [{"content": example["value"]} for example in examples.FILES.values()]
    for request in requests:
        job = accepted(http.post("/v1/jobs", params=defaults | {"wait": PATIENCE}, **request))
        assert job["result"]["unsatisfied"] == 0
        check_shape(schema, "Job", job)
        check_shape(schema, "Trace", accepted(http.get(f"/v1/jobs/{job['id']}/trace")))
    check_shape(schema, "Job", examples.JOB)


def test_the_docs_page_needs_nothing_from_elsewhere(http):
    links = re.findall(r'(?:src|href)="([^"]+)"', http.get("/docs").text)
    assert links
    for link in links:
        assert re.match(r"/\w", link) and http.get(link).status_code == 200


def test_generated_requests_get_only_replies_that_the_schema_promises(start_service, tmp_path):
    service = start_service(api_keys="key", max_time_limit=1, max_wait=0.1, max_variables=1000)
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
    options = ["--seed=1", "--max-examples=4", "--generation-database=none", "--no-color"]
    options += [f"--checks={','.join(CHECKS)}", "--header=Authorization: Bearer key"]
    options += ["--suppress-health-check=all", f"--request-timeout={PATIENCE}"]
    run = subprocess.run(command + options, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "Traceback" not in service.command.output


def test_replies_describe_their_own_and_their_inherited_fields(schema):
    shapes = schema["components"]["schemas"]
    assert "time in the queue" in shapes["Result"]["properties"]["seconds"]["description"]
    assert "f_U" in shapes["Batch"]["properties"]["unsolved_fraction"]["description"]
