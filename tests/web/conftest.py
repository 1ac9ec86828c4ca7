import re
import subprocess
import sys

import httpx
import pytest


@pytest.fixture(scope="session")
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
