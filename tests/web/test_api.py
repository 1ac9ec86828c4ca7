import pytest

from wattwert.web import limits, questions


def test_the_api_and_its_description(server):
    project = server.get("/api/templates/solar-heat").json()
    assert server.post("/api/appraise", json=project).json()["energy_kwh"] == 100 * 460
    assert server.post("/api/workbook", json=project).content.startswith(b"PK")
    assert (
        "capacity_kw" in server.get("/openapi.json").json()["components"]["schemas"]["Project"]["properties"]
    )
    assert "POST /api/appraise" in server.get("/docs").text


def test_errors_follow_the_language(server):
    assert (
        server.post("/api/appraise?lang=de", content=b"{")
        .json()["message"]
        .startswith("Der Inhalt ist kein JSON")
    )
    assert server.post("/api/appraise", content=b"{").json()["message"].startswith("The body is not JSON")
    too_long = server.post("/api/fleet?lang=de", content=b"\n" * (limits.UPLOAD_ROWS + 2))
    assert "500.000 Zeilen" in too_long.json()["message"]


def test_guards(server, tmp_path):
    (tmp_path / "secret.csv").write_text("secret")
    project = server.get("/api/templates/roof-pv").json()
    reading = project | {"revenue": {}, "hourly": {"load_file": str(tmp_path / "secret.csv")}}
    assert "reads no files" in server.post("/api/appraise", json=reading).json()["message"]
    assert server.post("/api/appraise", json=str(tmp_path / "secret.csv")).status_code == 422
    assert server.post("/api/appraise", content=b"{").status_code == 422
    assert (
        server.post("/api/appraise", json=project | {"name": "x" * limits.PROJECT_BYTES}).status_code == 413
    )
    assert server.post("/api/fleet", content=b"\n" * (limits.UPLOAD_ROWS + 2)).status_code == 413
    assert "lacks the column" in server.post("/api/fleet?name=../x", content=b"a,b\n1,2\n").json()["message"]
    assert server.post("/api/appraise", json=project, headers={"origin": "null"}).status_code == 403


@pytest.mark.parametrize(
    ("browser", "query", "lang"),
    [
        ("de-AT,de;q=0.9", "", "de"),
        ("fr,de;q=0.8,en;q=0.5", "", "de"),
        ("fr", "", "en"),
        ("de", "?lang=en", "en"),
    ],
)
def test_the_browser_chooses_the_language(server, browser, query, lang):
    headers = {"accept-language": browser}
    assert f'<html lang="{lang}">' in server.get(f"/{query}", headers=headers).text
    message = server.post(f"/page/answer{query}", content=b"{", headers=headers).json()["message"]
    assert message.startswith("Der Inhalt" if lang == "de" else "The body")


@pytest.mark.parametrize("kind", questions.QUESTION_OF)
def test_typing_what_the_fields_show_changes_nothing(server, kind):
    def answer(typed):
        return server.post(f"/page/answer?kind={kind}&view=opening&lang=de", json={"typed": typed}).json()

    untouched = answer({})
    assert untouched["doubts"] == {}
    assert answer(untouched["shown"])["shown"] == untouched["shown"]


def test_the_pages_routes_keep_their_limits(server, tmp_path):
    project = server.get("/api/templates/home").json()
    project["hourly"] = {"load_file": str(tmp_path / "secret.csv")}
    for route in ("/page/form?kind=home", "/page/answer?kind=home"):
        assert "reads no files" in server.post(route, json={"project": project}).json()["message"]
        assert server.post(route, json={"typed": {"name": "x" * limits.PROJECT_BYTES}}).status_code == 413
        assert {
            server.post(route, json=body).status_code for body in ([], {"typed": {"name": 1}}, {"project": 1})
        } == {422}
    typed = {"hourly.load_file": str(tmp_path / "secret.csv")}  # no field has this key
    assert (
        "load_file"
        not in server.post("/page/answer?kind=home&view=opening", json={"typed": typed}).json()["project"][
            "hourly"
        ]
    )
    many = {"names": ["a"] * 21, "sizes": [1] * 21}
    assert server.post("/page/place", params=many, content=b"x" * 21).status_code == 413
    assert (
        "did not arrive whole" in server.post("/page/place?names=a&sizes=5", content=b"x").json()["message"]
    )
    assert "No municipality" in server.post("/page/place", params={"key": str(tmp_path)}).json()["message"]


def test_risk_is_drawn_no_more_often_than_the_limit_says(server):
    project = server.get("/api/templates/wind").json()
    project["risk"]["cases"] = 1_000_000
    page = server.post("/page/answer?kind=wind&view=risk", json={"project": project}).json()["html"]
    assert "10,000" in page
    assert "1,000,000" not in page


def test_an_opened_project_keeps_the_form_that_fits_it(server):
    def form(template):
        return server.post(
            "/page/form?kind=home", json={"project": server.get(f"/api/templates/{template}").json()}
        ).text

    assert "The roof faces" in form("home")
    assert "The roof faces" not in form("roof-pv") + form("gas")


def test_a_saved_project_opens_again(server):
    project = server.get("/api/templates/roof-pv").json()
    project["costs"]["fixed_opex_eur_per_kw"] = 32.125
    assert server.post("/api/open", content=server.post("/api/save", json=project).content).json() == project
