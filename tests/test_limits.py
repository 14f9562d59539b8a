"""Input past the limits is refused under a cap on memory and processor time."""

import json
import signal
import subprocess
import sys

import pytest

import exactfrac as ef
from tests.support import ROOT

resource = pytest.importorskip("resource")

HUGE = [
    "9^9^9^9",
    "1e999999999",
    "(a+b+c)^100000",
    "(" * 10_000 + "1" + ")" * 10_000,
    "[" * 10_000,
    "eye(10^9)",
    "1" * 200_000,
]


def capped(*arguments, cwd):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        preexec_fn=cap,
        capture_output=True,
        text=True,
    )


def test_system_files_and_netlists(tmp_path):
    for k, text in enumerate(HUGE):
        (tmp_path / f"{k}.toml").write_text(f'kind = "discrete"\nA = "{text}"')
        (tmp_path / f"{k}.cir").write_text(f"C1 1 0 1\nR1 1 0 {{{text}}}")
    run = capped("-m", "exactfrac", "check", *tmp_path.iterdir(), cwd=tmp_path)
    assert (run.returncode, run.stdout) == (2, "")
    assert [line.startswith("exactfrac: error:") for line in run.stderr.splitlines()] == [
        True
    ] * 2 * len(HUGE)


def test_claims_are_refused_and_never_run(tmp_path):
    texts = [*HUGE, "__import__('pathlib').Path('ran').touch()"]
    (tmp_path / "paper.toml").write_text(
        "".join(f'[[claims]]\nvalue = "{text}"\nprinted = 1\n' for text in texts)
    )
    run = capped("-m", "exactfrac", "audit", "paper.toml", "--json", cwd=tmp_path)
    assert [bool(result["error"]) for result in json.loads(run.stdout)["results"]] == [True] * len(
        texts
    )
    assert not (tmp_path / "ran").exists()


def test_the_checker(tmp_path):
    certificate = ef.Grunwald(0.1, order=0.5).practical_stability(2).certificate
    changes = [*({"A": [[text]]} for text in HUGE), {"memory": 10**90}]
    for k, change in enumerate(changes):
        (tmp_path / f"{k}.json").write_text(
            json.dumps({**certificate, "system": {**certificate["system"], **change}})
        )
    (tmp_path / "deep.json").write_text("[" * 10_000)
    for path in tmp_path.iterdir():
        run = capped("-S", "-m", "checker", path, cwd=ROOT / "exactfrac")
        assert run.returncode in (1, 2)
        assert "Traceback" not in run.stderr


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_leaves_no_traceback_and_no_file(tmp_path, jobs):
    command = [
        sys.executable,
        "-m",
        "exactfrac",
        "audit",
        "missing.toml",
        ROOT / "proofs",
        "-j",
        jobs,
        "--latex",
        "out.tex",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "missing.toml" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode in (130, -signal.SIGINT)
    assert list(tmp_path.iterdir()) == []
