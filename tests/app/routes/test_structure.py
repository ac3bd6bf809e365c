"""A model's variables, and the plan in an answer."""

MODEL = {
    "domains": {
        "at": {"index": [["a", "b"]], "domain": {"min": 10, "max": 30}},
        "next": {"index": ["range(3)"], "domain": [2, 0, 1]},
        "extra": "bool",
    },
    "constraints": [
        {
            "name": "oven",
            "for": "k in range(1)",
            "rule": "no_overlap([at['a'] + 1, at['b'], 0], [5, 2, 3], [True, extra, True])",
        },
        {"rule": "extra or cumulative([at['a'], at['b']], [5, 2], [3, 4], 6)"},
        {"name": "round", "rule": "circuit(next)"},
    ],
}


def test_a_plan_has_the_present_tasks_and_the_route_of_the_answer(service):
    assume = {"at[a]": 12, "at[b]": 17, "extra": False, "next[0]": 2}
    job = service.http.post("/v1/jobs?wait=60", json=MODEL | {"assume": assume}).json()
    plan = service.http.get(f"/v1/jobs/{job['id']}/plan").json()
    assert [
        (each["constraint"], each["capacity"], [tuple(task.values()) for task in each["tasks"]])
        for each in plan["schedules"]
    ] == [
        ("oven[0]", None, [("at[a]", 13, 18, 1), (None, 0, 3, 1)]),
        (1, 6, [("at[a]", 12, 17, 3), ("at[b]", 17, 19, 4)]),
    ]
    names = ["next[0]", "next[1]", "next[2]"]
    assert plan["routes"] == [{"constraint": "round", "names": names, "next": [2, 0, 1]}]

    listed = service.http.get(f"/v1/problems/{job['problem']['id']}/variables").json()
    domains = {each["name"]: listed["domains"][each["domain"]] for each in listed["variables"]}
    assert list(domains) == list(job["result"]["values"])
    assert [domains[name] for name in ("at[b]", "next[2]", "extra")] == [
        {"min": 10, "max": 30},
        [2, 0, 1],
        "bool",
    ]


def test_only_a_model_with_values_has_a_plan(service):
    for problem in {"clauses": [[1]]}, MODEL | {"assume": {"next[0]": 0}}:
        job = service.http.post("/v1/jobs?wait=60", json=problem).json()
        assert service.http.get(f"/v1/jobs/{job['id']}/plan").status_code == 409
