from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Data, to_native
from ._choices import Chroma, MetadataKind, Model, Pool, Target, Tune, number_of
from ._errors import ArgumentError
from ._session import Options, open_session

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _given(**settings: float | None) -> dict[str, float]:
    """The library has the defaults of the rest."""
    return {name: value for name, value in settings.items() if value is not None}


def _target(targets: dict[str, float]) -> dict[str, float]:
    if len(targets) > 1:
        raise ArgumentError(f"give one target, not {' and '.join(targets)}")
    for name, value in targets.items():
        return {"target": number_of("target", name, Target), "value": value}
    return {}


def _stored_item(tag: str, data: Data) -> tuple[bytes, bytes]:
    if len(tag) != 4:
        raise ArgumentError(f"a tag has four letters, unlike {tag!r}")
    return tag.encode("latin-1"), bytes(memoryview(data))


def _made_items(session: _native.Session, **plain: Data | None) -> list[tuple[bytes, bytes]]:
    return [_native.make_item(session, number_of("kind", kind, MetadataKind), data)
            for kind, data in plain.items() if data]


def encode(
    image: ArrayLike,
    *,
    quality: float | None = None,
    bpp: float | None = None,
    size: int | None = None,
    psnr: float | None = None,
    score: float | None = None,
    effort: int | None = None,
    tune: Tune = "auto",
    model: Model = "blocks",
    chroma: Chroma = "auto",
    residual: bool = False,
    keep_hidden: bool = False,
    pool: Pool = "window",
    isometries: int | None = None,
    no_maps: bool = False,
    classic: bool = False,
    block: int | None = None,
    domain_step: int | None = None,
    profile: Data | None = None,
    exif: Data | None = None,
    xmp: Data | None = None,
    iptc: Data | None = None,
    metadata: Iterable[tuple[str, Data]] = (),
    **options: Unpack[Options],
) -> bytes:
    """Codes an image, and returns the bytes of a .fic file.

    `image` holds uint8 or uint16. Its shape is (height, width), or (height, width, channels) for
    grey, grey and alpha, RGB or RGBA.

    Give at most one target: a `quality` from 0 to 100; at most `bpp` bits a pixel or `size` bytes;
    at least a `psnr` in dB or a `score` of SSIMULACRA 2. The other settings are the options of
    `fractile encode`, and have their defaults.

    `profile`, `exif`, `xmp` and `iptc` are plain bytes. `metadata` adds items as they are stored,
    such as those of `Info.metadata`.
    """
    targets = _given(quality=quality, bpp=bpp, size=size, psnr=psnr, score=score)
    if classic and targets:
        raise ArgumentError("the classic coder takes no target")
    if not classic and _given(block=block, domain_step=domain_step):
        raise ArgumentError("block and domain_step need classic=True")
    session = open_session(options)
    items = (*_made_items(session, profile=profile, exif=exif, xmp=xmp, iptc=iptc),
             *(_stored_item(tag, data) for tag, data in metadata))
    return _native.encode(
        session, to_native(image), items, **_target(targets),
        **_given(effort=effort, isometries=isometries, block=block, domain_step=domain_step),
        tune=number_of("tune", tune, Tune), model=number_of("model", model, Model),
        chroma=number_of("chroma", str(chroma), Chroma), pool=number_of("pool", pool, Pool),
        residual=residual, keep_hidden=keep_hidden, no_maps=no_maps, classic=classic)
