"""The real settings, on a scratch data directory.

Set FLAWTRACK_TEST_DATABASE_URL to run the in-process tests on PostgreSQL.
"""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("FLAWTRACK_")]:
    if not name.startswith("FLAWTRACK_TEST_"):
        del os.environ[name]
os.environ["FLAWTRACK_DATA_DIR"] = tempfile.mkdtemp(prefix="flawtrack-test-")
os.environ["DATABASE_URL"] = os.environ.get("FLAWTRACK_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""
atexit.register(shutil.rmtree, os.environ["FLAWTRACK_DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Spares each test client a scan of all the static files.
WHITENOISE_AUTOREFRESH = True
