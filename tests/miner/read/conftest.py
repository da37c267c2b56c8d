import pytest

from miner.formats.read import ReadOptions, interpret_log
from rulekit import InputError


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def write(content, name):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(save):
    """Reads content as a log."""
    return lambda content, name="log.csv", **options: interpret_log(
        save(content, name), ReadOptions(**options)
    )


@pytest.fixture
def refusal(read):
    """The message with which content is refused as a log. It always names the file."""

    def message(content, name="log.csv", error=InputError, **options):
        with pytest.raises(error) as caught:
            read(content, name, **options)
        assert name in str(caught.value)
        return str(caught.value)

    return message
