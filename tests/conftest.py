"""Settings for the whole suite."""

import os
import signal

import pytest
from hypothesis import settings

# The matrices are small, and the workers of `pytest -n` already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# On a busy machine any command may be slow, and its progress would land in the output under test.
os.environ["SYMNOISE_PROGRESS_AFTER"] = "inf"

# A shell starts a background job with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so a skip there would hide a test that never ran."""
    report = yield
    if report.skipped and os.environ.get("SYMNOISE_NO_SKIPS"):
        report.outcome = "failed"
    return report
