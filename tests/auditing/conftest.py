import json
import warnings

import pytest

import exactfrac as ef


def lines(keys):
    return "".join(f"{k.replace('__', '.')} = {json.dumps(v)}\n" for k, v in keys.items())


@pytest.fixture
def judge(tmp_path):
    """The result of one claim about a system, which is given as TOML or by its keys."""

    def result(system="", **keys):
        table = lines(system) if isinstance(system, dict) else system
        text = f'[systems.S]\n{table}\n[[claims]]\nsystem = "S"\n' if system else "[[claims]]\n"
        (tmp_path / "paper.toml").write_text(text + lines(keys))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ef.InputWarning)
            (found,) = ef.audit(tmp_path / "paper.toml").results
        assert found.error is None
        return found

    return result
