import json
import re
import subprocess
import sys

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from wattwert.web import limits


@pytest.fixture(scope="module")
def server():
    with subprocess.Popen(
        [sys.executable, "-m", "wattwert", "serve", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
                yield client
        finally:
            process.kill()


def test_fill_in_err_correct_and_get_the_command_lines_numbers(server, program, cli, examples, tmp_path):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome"),
            args=["--disable-background-networking"],
        )
        page, asked, alerts = browser.new_page(), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("dialog", lambda dialog: alerts.append(dialog.message))
        page.goto(f"{server.base_url}/?lang=de")
        expect(page.locator("h1")).to_have_text("PV-Dach")
        page.get_by_label("Leistung").fill("12,5")
        page.get_by_role("textbox", name="Investition").fill("1.350")
        page.get_by_label("Postleitzahl").fill("00001")
        error = page.locator('[id="energy.postcode-error"]')
        expect(error).to_contain_text("fünfstellige Postleitzahl")
        page.get_by_label("Postleitzahl").fill("80331")
        page.get_by_label("Name").fill("<script>alert(1)</script>")
        expect(page.locator("h1")).to_have_text("<script>alert(1)</script>")
        expect(error).to_be_hidden()

        cli("new", "roof-pv", "--out", tmp_path / "roof.toml")
        same = (
            "--set",
            "capacity_kw=12.5",
            "--set",
            "costs.capex_eur_per_kw=1350",
            "--set",
            "energy.postcode=80331",
        )
        printed = cli("appraise", tmp_path / "roof.toml", *same, "--lang", "de").out.split()
        shown = page.locator(".figures dd").all_inner_texts()
        assert len(shown) == 6
        assert all(text.split()[0] in printed for text in shown)

        with page.expect_download() as download:
            page.get_by_text("Projekt speichern").click()
        saved, typed = (
            json.loads(cli("appraise", *a, "--json").out)
            for a in ([download.value.path()], [tmp_path / "roof.toml", *same])
        )
        assert saved["cash_flow"] == typed["cash_flow"]
        page.set_input_files("#open", examples / "muensterwald.toml")
        expect(page.locator("h1")).to_have_text("Münsterwald wind farm")
        page.set_input_files("#register", examples / "plants.csv")
        expect(page.locator(".answer")).to_contain_text("6 Anlagen")
    assert not alerts
    assert all(url.startswith((str(server.base_url), "blob:")) for url in asked)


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
