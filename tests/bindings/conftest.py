"""The files that every binding must decode as the command does."""
import pytest

from reference import ROOT, command_encode, picture

RELEASED = sorted((ROOT / "tests/codec/golden/v1").glob("*.fic"))
CURRENT = {
    "grey": (picture(1), []),
    "grey-alpha": (picture(2), []),
    "colour": (picture(3), []),
    "alpha": (picture(4), ["--chroma", "444"]),
    "deep-grey": (picture(1, 16), []),
    "deep-alpha": (picture(4, 16), []),
    "residual": (picture(3), ["--residual"]),
    "projected": (picture(1), ["--model", "projected", "--effort", "1"]),
}
assert RELEASED


@pytest.fixture(scope="session", params=[*RELEASED, *CURRENT],
                ids=[*(f"v1-{path.stem}" for path in RELEASED), *CURRENT])
def any_code(request):
    """Files of both format versions, in every layout."""
    if request.param in RELEASED:
        return request.param.read_bytes()
    pixels, options = CURRENT[request.param]
    return command_encode(pixels, *options)


@pytest.fixture(scope="session")
def code():
    return command_encode(picture(3))
