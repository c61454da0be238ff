"""Schemathesis against the running application on PostgreSQL, which is the stricter database."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.running import running_app

CHECKS = "not_a_server_error,status_code_conformance,"
CHECKS += "content_type_conformance,response_schema_conformance"
# Naming a number of examples also adds the systematic boundary cases, which take minutes.
EXAMPLES = os.environ.get("FLAWTRACK_TEST_EXAMPLES")
PHASES = "coverage,fuzzing" if EXAMPLES else "fuzzing"


def test_no_server_error_and_no_response_off_the_schema(needs_services, tmp_path):
    # Without it, most ids are made up and most routes only ever answer 404.
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.id" = 1\n')
    with running_app("postgres", "--demo") as app:
        run = subprocess.run(
            [
                Path(sys.executable).with_name("schemathesis"),
                "run",
                f"{app.url}/api/v1/schema/",
                f"--header=Authorization: Token {app.token}",
                f"--checks={CHECKS}",
                f"--max-examples={EXAMPLES or 10}",
                f"--phases={PHASES}",
                "--seed=1",
                "--suppress-health-check=all",
                "--request-timeout=60",
                "--no-color",
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stdout[-20_000:] + app.log[-10_000:]
        assert "Traceback" not in app.log
