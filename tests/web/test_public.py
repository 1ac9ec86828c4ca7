import asyncio
import re
import subprocess
import sys
from concurrent.futures import Future

import httpx
import psutil
import pytest

from wattwert.errors import InputError
from wattwert.web import app, limits, public
from wattwert.web.answering import Answered
from wattwert.web.hosting import Hosting
from wattwert.web.public import Lane, public_app
from wattwert.web.workers import StoppedError

URL = "https://example.org/rechner/"
KEYSTROKE = "/page/answer?kind=home&view=opening"


class Pool:
    """Gives each job this outcome. Without one, the jobs wait."""

    def __init__(self, outcome=None, is_full=False):
        self.outcome, self.is_full, self.jobs = outcome, is_full, []

    def has_room(self, _rank):
        return not self.is_full

    def submit(self, _asked, rank):
        self.jobs.append((rank, job := Future()))
        if self.outcome:
            (job.set_exception if isinstance(self.outcome, Exception) else job.set_result)(self.outcome)
        return job


def front(quick=None, slow=None, url=URL, wait_seconds=0.05, **options):
    quick, slow = quick or Pool(Answered(200, body=b"quick")), slow or Pool(Answered(200, body=b"slow"))
    return public_app(
        Hosting.checked(url, **options), Lane(quick, wait_seconds, 1), Lane(slow, wait_seconds, 5)
    )


def ask(application, path, method="GET", **more):
    async def asking():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(application)) as client:
            return await client.request(method, f"http://inner:8000{path}", **more)

    return asyncio.run(asking())


async def endless():
    while True:
        yield b"x" * 10_000
        await asyncio.sleep(0)


def unread():
    async def body():
        raise AssertionError("The body was read.")
        yield

    return {"content": body(), "headers": {"content-length": "9"}}


@pytest.mark.parametrize("prefix", ["/rechner/", "/", "//"])
@pytest.mark.parametrize("host", ["example.org", "127.0.0.1:8000", "upstream"])
def test_the_sub_path_may_be_stripped_or_not(prefix, host):
    served, headers = front(), {"host": host, "origin": "https://example.org"}
    assert "<html" in ask(served, prefix, headers=headers).text
    assert (
        ask(served, f"{prefix}static/calculator.css", headers=headers).headers["cache-control"] == "no-cache"
    )
    assert ask(served, prefix + KEYSTROKE[1:], "POST", headers=headers).text == "quick"


def test_redirects_and_the_description_name_the_public_path():
    served = front()
    assert ask(served, "/rechner?kind=home").headers["location"] == "/rechner/?kind=home"
    assert {ask(served, path).headers["location"] for path in ("/docs/", "/rechner/docs/")} == {
        "/rechner/docs"
    }
    assert ask(served, "/rechner/openapi.json").json()["servers"] == [{"url": "https://example.org/rechner"}]
    assert "/api/appraise" in ask(served, "/rechner/docs").text
    assert "listed at /rechner/docs." in ask(served, "/rechner/static").json()["message"]
    at_root = front(url="https://example.org")
    assert ask(at_root, "//other.example/").headers["location"] == "/other.example"


def test_headers_and_origins():
    served = front(embedders=["https://Zeitung.example/", "https://*.stadt.example"])
    for origin, status in {
        "https://example.org": 200,
        "http://example.org": 403,
        "http://inner:8000": 403,
        "null": 403,
    }.items():
        answer = ask(served, KEYSTROKE, "POST", headers={"origin": origin})
        assert (answer.status_code, answer.headers["cache-control"]) == (status, "no-store")
        assert answer.headers["referrer-policy"] == "same-origin"
        assert answer.headers["content-security-policy"].endswith(
            "frame-ancestors https://zeitung.example https://*.stadt.example"
        )
    assert ask(front(), "/").headers["content-security-policy"].endswith("frame-ancestors 'none'")
    assert ask(app.app, "/").status_code == 400


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("public_url", text)
        for text in (
            "",
            "example.org",
            "ftp://a.de",
            "https://a.de/x?y",
            "https://a.de/#x",
            "https://u@a.de",
            "https://a.de:x",
            "https://a.de/../x",
            "https://a.de/a b",
            "https://a.de/api",
            "http://[",
        )
    ]
    + [("imprint_url", text) for text in ("javascript:alert(1)", "impressum", "//a.de", "")]
    + [
        ("embedders", [text])
        for text in ("*", "https://a.de/x", "https://a.de; script-src *", "https://a.de,b.de", "a.de")
    ],
)
def test_bad_settings_are_refused(option, text):
    with pytest.raises(InputError, match=r"^--\S+ .* cannot be used"):
        Hosting.checked(**{"public_url": URL, option: text})


def test_options_for_the_public_need_its_url(cli):
    assert "--host is for a public calculator" in cli("serve", "--host", "127.0.0.2").err
    assert "--imprint is for a public calculator" in cli("serve", "--imprint", "/impressum").err


@pytest.mark.parametrize(
    "route", ["/api/fleet", "/page/place?names=a&sizes=1", "/page/place-report?file_bytes=9"]
)
def test_registers_are_refused_unread_unless_allowed(route):
    assert ask(front(), route, "POST", **unread()).status_code == 403
    assert ask(front(takes_registers=True), route, "POST", content=b"x" * 100_000).text == "slow"


def test_overload_is_refused_and_pages_still_come():
    served = front(Pool(is_full=True), waiting := Pool())
    full = ask(served, f"{KEYSTROKE}&lang=de", "POST", **unread())
    assert (full.status_code, full.headers["retry-after"]) == (429, "1")
    assert "ausgelastet" in full.json()["message"]
    late = ask(served, "/api/appraise", "POST")
    assert (late.status_code, late.headers["retry-after"]) == (503, "5")
    assert waiting.jobs[0][1].cancelled()
    assert ask(served, "/?kind=home").status_code == 200


def test_keystrokes_pass_the_reports_unless_they_need_the_optimiser():
    assert ask(front(slow=Pool(is_full=True)), KEYSTROKE, "POST").text == "quick"
    for view in ("report", "risk"):
        assert ask(front(slow=(slow := Pool(Answered(200)))), f"/page/answer?view={view}", "POST").is_success
        assert slow.jobs[0][0] == {"report": "usual", "risk": "long"}[view]
    assert ask(front(Pool(Answered(is_too_dear=True))), KEYSTROKE, "POST").text == "slow"


@pytest.mark.parametrize(("cause", "words"), [("time", "too long"), ("memory", "too much memory")])
def test_a_stopped_request_is_not_worth_another_try(cause, words):
    answer = ask(front(Pool(StoppedError(cause))), KEYSTROKE, "POST")
    assert answer.status_code == 503
    assert words in answer.json()["message"]
    assert "retry-after" not in answer.headers


def test_a_job_whose_visitor_has_gone_is_dropped():
    events = [{"type": "http.disconnect"}, {"type": "http.request", "body": b"{}"}]
    scope = {"type": "http", "method": "POST", "path": "/api/appraise", "query_string": b"", "headers": []}

    async def receive():
        return events.pop()

    async def send(_event):
        pass

    asyncio.run(asyncio.wait_for(front(slow=(pool := Pool()), wait_seconds=100)(scope, receive, send), 10))
    assert pool.jobs[0][1].cancelled()


def test_bodies_are_bounded_in_size_time_and_sum(monkeypatch):
    async def slow():
        yield b"{"
        await asyncio.sleep(100)

    served, with_file = front(), "/page/answer?file_bytes=1"
    monkeypatch.setattr(public, "BODY_SECONDS", 0.5)
    monkeypatch.setattr(public, "LINGER_SECONDS", 0.02)
    for route, body, status in [
        (KEYSTROKE, endless(), 413),
        (with_file, endless(), 413),
        (KEYSTROKE, slow(), 408),
    ]:
        answer = ask(served, route, "POST", content=body)
        assert (answer.status_code, answer.headers["connection"]) == (status, "close")
    monkeypatch.setattr(public, "FILE_BYTES_AT_ONCE", 2 * limits.PROJECT_BYTES)
    sizes = (3 * limits.PROJECT_BYTES, 2 * limits.PROJECT_BYTES, 2 * limits.PROJECT_BYTES)
    assert [ask(served, with_file, "POST", content=b"x" * size).status_code for size in sizes] == [
        429,
        200,
        200,
    ]


def test_a_failure_is_logged_without_its_values(monkeypatch, caplog):
    monkeypatch.setattr(app, "page", lambda *_names, **_values: float("Musterweg 1"))
    assert ask(front(), "/docs").status_code == 500
    assert re.search(r"ValueError at web/test_public.py:\d+ < web/app.py", caplog.text)
    assert "Musterweg" not in caplog.text


@pytest.mark.slow
def test_the_command_answers_as_the_local_one_and_leaves_nothing(server, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    cold = "from wattwert import cli; from wattwert.web import answering; answering.first_requests = lambda _: []; cli.main()"
    command = [sys.executable, "-c", cold, "serve", "--port=0", "--workers=2", f"--public-url={URL}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            workers = psutil.Process(process.pid).children()
            with httpx.Client(base_url=f"{address}/rechner", trust_env=False, timeout=60) as client:
                for typed, status in (("7,5", 200), ("Musterweg", 422)):
                    sent = {"json": {"typed": {"capacity_kw": typed}}, "headers": {"accept-language": "de"}}
                    ours, local = (
                        one.post("/page/answer?kind=roof-pv&view=opening", **sent) for one in (client, server)
                    )
                    assert (ours.status_code, ours.json()) == (status, local.json())
                project = client.get("/api/templates/solar-heat").json()
                assert client.post("/api/appraise", json=project).json()["energy_kwh"] == 100 * 460
        finally:
            process.terminate()
        assert process.stdout.read() == ""
    if sys.platform != "win32":  # where terminating is killing
        assert list(tmp_path.iterdir()) == []
    assert not [one for one in psutil.wait_procs(workers, 1)[1] if one.status() != psutil.STATUS_ZOMBIE]
