import pytest

import boundpath as bp


@pytest.fixture
def save(tmp_path):
    """Put text or bytes in a file whose name says nothing about its format, unless it is given."""

    def save(content, name="network"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(save):
    return lambda content, **options: bp.read(save(content), **options)


@pytest.fixture
def refusal(load):
    """The error that some content gives."""

    def refusal(content, **options):
        with pytest.raises(bp.InputError) as caught:
            load(content, **options)
        assert caught.value.file or not options.keys() <= {"format"}
        return caught.value

    return refusal
