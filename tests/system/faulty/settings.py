"""The real settings, plus hooks that let a test stop a worker at a known point."""

from config.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.system.faulty.hooks.Hooks"]  # noqa: F405
