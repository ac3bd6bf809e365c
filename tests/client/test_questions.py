CAR = "c 1 ev\nc 2 towbar\np cnf 2 1\n-1 -2 0\n"


def test_questions_about_a_stored_problem(client):
    car = client.store(CAR)
    assert client.solve(car, assume=["ev"], forced=True).forced == [1, -2]
    assert client.solve(CAR, assume={"ev": True, "towbar": True}, explain=True).conflict == {
        "assumptions": {"ev": True, "towbar": True},
        "constraints": [1],
        "minimal": True,
    }
    result = client.solve(car, solutions=5)
    assert (sorted(result.solutions), result.complete) == ([[-1, -2], [-1, 2], [1, -2]], True)
    job = client.submit(car, solutions=5, assume="towbar")
    assert list(client.solutions(job, names=True)) == [["-ev", "towbar"]]
