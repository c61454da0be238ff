"""The whole application in real processes, for tests and benchmarks."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import requests

from tests.support.cases import CASE_A_PIPE
from tests.support.services import PrivateRedis, free_port, scratch_database, wait_until

ROOT = Path(__file__).resolve().parents[2]
MANAGE = (sys.executable, str(ROOT / "manage.py"))


def iso_days_ago(days):
    return (datetime.now(UTC) - timedelta(days=days)).isoformat()


class App:
    """`manage.py serve` on a free loopback port, with a REST client for its administrator."""

    def __init__(self, data_dir, env=None, redis=None, command=MANAGE):
        self.data_dir = Path(data_dir)
        self.command, self.redis = command, redis
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log_path = self.data_dir / "serve.log"
        ours = ("FLAWTRACK_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env |= {
            "FLAWTRACK_DATA_DIR": str(data_dir),
            "FLAWTRACK_LONG_WORKERS": "1",
            **(env or {}),
        }
        self.token = self.process = None
        self.session = requests.Session()
        self.session.trust_env = False

    def spawn(self, *arguments):
        with self.log_path.open("a") as log:
            return subprocess.Popen(
                [*self.command, *arguments],
                env=self.env,
                cwd=self.data_dir,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def manage(self, *arguments):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.env,
            cwd=self.data_dir,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def start(self, *options):
        self.process = self.spawn("serve", "--port", str(self.port), *options)
        wait_until(self._started, "the application to start", timeout_s=180, every_s=0.25)
        self.sign_in()

    def sign_in(self):
        if self.token is None:
            self.token = self.manage("create_token", "admin").splitlines()[-1]
            self.session.headers["Authorization"] = f"Token {self.token}"

    def _started(self):
        assert self.process.poll() is None, self.log
        return self.healthy()

    def healthy(self):
        with suppress(requests.ConnectionError):
            return self.session.get(f"{self.url}/healthz", timeout=60).ok

    @property
    def log(self):
        return self.log_path.read_text()

    @property
    def password(self):
        return re.search(r"Password: (\S+)", self.log)[1]

    def workers(self, queue):
        children = psutil.Process(self.process.pid).children()
        return [child for child in children if child.is_running() and queue in child.cmdline()[-1:]]

    def kill(self):
        """SIGKILL for every process at once."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def request(self, method, path, **options):
        url = path if path.startswith(self.url) else f"{self.url}/api/v1/{path}"
        return self.session.request(method, url, timeout=120, **options)

    def call(self, method, path, body=None, **options):
        response = self.request(method, path, json=body, **options)
        assert response.ok, f"{response.status_code} {response.text[:2000]}"
        return response.json()

    def get(self, path, **query):
        return self.call("GET", path, params=query)

    def post(self, path, body=None):
        return self.call("POST", path, body)

    def get_all(self, path, **query):
        page = self.get(path, page_size=1000, **query)
        rows = page["results"]
        while page["next"]:
            page = self.get(page["next"])
            rows += page["results"]
        return rows

    def add_segment(self, **fields):
        """Check case A, on a new site unless one is given."""
        if "site" not in fields:
            fields["site"] = self.post("sites/", {"name": "Test site"})["id"]
        if "material" not in fields:
            fields["material"] = self.get("materials/", code="steel-3")["results"][0]["id"]
        return self.post("segments/", {"tag": "P-1", **CASE_A_PIPE, **fields})

    def add_crack(self, segment, tag="C-1", **fields):
        return self.post("cracks/", {"segment": segment["id"], "tag": tag, **fields})["id"]

    def add_reading(self, crack, length_mm, age_days=0, **fields):
        body = {"crack": crack, "length_mm": length_mm, "measured_at": iso_days_ago(age_days)}
        return self.post("measurements/", {**body, **fields})

    def settled_life(self, crack, every_s=0.05):
        def settled():
            life = self.get(f"cracks/{crack}/life/")
            return life if life["state"] != "pending" else None

        return wait_until(settled, f"the life of crack {crack}", every_s=every_s)


@contextmanager
def prepared_app(setup="embedded", env=None, command=MANAGE):
    """An application that is not started yet. `setup` is "embedded" or "postgres"."""
    with ExitStack() as stack:
        data_dir = stack.enter_context(tempfile.TemporaryDirectory(prefix="flawtrack-"))
        env, broker = dict(env or {}), None
        if setup == "postgres":
            broker = stack.enter_context(PrivateRedis())
            env |= {
                "DATABASE_URL": stack.enter_context(scratch_database()),
                "REDIS_URL": broker.url,
            }
        app = App(data_dir, env, broker, command)
        try:
            yield app
        finally:
            if app.process:
                app.kill()


@contextmanager
def running_app(setup="embedded", *options, env=None):
    with prepared_app(setup, env) as app:
        app.start(*options)
        yield app
