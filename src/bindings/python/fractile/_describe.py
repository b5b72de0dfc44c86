"""What is in a file, how two pictures differ, and which devices there are."""
from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, get_args

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Data, to_native
from ._choices import Chroma, MetadataKind, Model
from ._errors import DamagedError
from ._session import Options, open_session

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Layout(NamedTuple):
    """What a decode gives."""

    width: int
    height: int
    channels: int
    depth: int


class Leaf(NamedTuple):
    """A range block or a patch, in samples of its plane. It may reach past the picture."""

    x: int
    y: int
    width: int
    height: int
    plane: int  # 0 grey or luma, 1 Cb, 2 Cr
    kind: str
    mapped: bool
    residual: bool


@dataclass(frozen=True)
class Info:
    """What a file says of itself."""

    version: int
    width: int
    height: int
    channels: int
    depth: int
    model: Model
    chroma: Chroma | None  # None for grey
    classic: bool
    residual: bool
    iterations: int
    profile: bytes | None = field(repr=False)
    exif: bytes | None = field(repr=False)
    xmp: bytes | None = field(repr=False)
    iptc: bytes | None = field(repr=False)
    metadata: list[tuple[str, bytes]] = field(repr=False)  # every item as stored, with its tag
    leaves: list[Leaf] = field(repr=False)
    bits: dict[str, float] = field(repr=False)  # by symbol; they add up to the file's size


class Difference(NamedTuple):
    """Errors are in units of the deeper image's samples."""

    psnr: float
    psnr_ycbcr: float
    ssim: float
    ssimulacra2: float
    rms_error: float
    max_error: int
    max_alpha_error: int


class Device(NamedTuple):
    """The CPU, whose name is its best SIMD tier, or an OpenCL device."""

    device: str  # for the `device` option
    type: str  # "cpu", "gpu", "accelerator" or "other"
    name: str
    platform: str | None = None
    driver: str | None = None
    unusable: str | None = None  # why the kernels cannot run on it
    compute_units: int | None = None
    memory_bytes: int | None = None


def probe(head: Data) -> Layout:
    """Reads the start of a .fic file, of which 64 bytes are enough. It verifies no checksum."""
    return Layout(*_native.probe(open_session({}), head))


def _plain_metadata(session: _native.Session, data: Data, kind: MetadataKind) -> bytes | None:
    try:
        return _native.plain_metadata(session, data, get_args(MetadataKind).index(kind)) or None
    except DamagedError as error:  # The picture is still whole.
        warnings.warn(f"the {kind} is left out: {error}", RuntimeWarning)
        return None


def info(data: Data, *, inspect: bool = False, **options: Unpack[Options]) -> Info:
    """Describes the bytes of a .fic file, and verifies their checksum, without decoding them.

    `leaves` and `bits` stay empty unless `inspect` is set, which reads the whole code.
    """
    session = open_session(options)
    fields = _native.info(session, data, inspect)
    fields.update(
        {kind: _plain_metadata(session, data, kind) if fields["metadata"] else None
         for kind in get_args(MetadataKind)},
        model=get_args(Model)[fields["model"]],
        chroma=get_args(Chroma)[fields["chroma"]] if fields["channels"] > 2 else None,
        metadata=[(tag.decode("latin-1"), item) for tag, item in fields["metadata"]],
        leaves=[Leaf(*leaf) for leaf in fields["leaves"]],
        bits=dict(fields["bits"]))
    return Info(**fields)


def compare(original: ArrayLike, other: ArrayLike, **options: Unpack[Options]) -> Difference:
    """Measures two images of one size. Their channels and depths may differ."""
    session = open_session(options)
    return Difference(*_native.compare(session, to_native(original), to_native(other)))


def devices() -> list[Device]:
    """Lists the CPU, and then the OpenCL devices."""
    tier, found = _native.devices(open_session({}))
    listed = [Device("cpu", "cpu", tier)]
    for index, (texts, units, memory) in enumerate(found):
        kind, name, platform, driver, unusable = (text.decode(errors="replace") for text in texts)
        listed.append(Device(f"opencl:{index}", kind, name, platform, driver, unusable or None,
                             units, memory))
    return listed
