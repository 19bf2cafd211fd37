"""The dashboard as a PNG or a GIF, drawn with Pillow, so no display is needed."""

import importlib.util
import io
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from PIL.PngImagePlugin import PngInfo

import mvc
from support.files import writing
from views.drawing import color_codes
from views.drawing.dashboard import Dashboard
from views.drawing.layout import Layout
from views.drawing.picture_record import ShownCells
from views.drawing.raster import Raster
from views.drawing.shapes import Area, Line, Shape, Text
from views.drawing.snapshot import Cells, Snapshot
from views.text.replay_command import replay_command
from worlds import colors
from worlds.base import World

MOST_FRAMES = 100
ANCHORS = {"w": "lm", "center": "mm", "e": "rm"}


def save_png(dashboard: Dashboard, path: Path) -> None:
    """Save a picture of the last step, at twice the window's detail, for printing."""
    world = dashboard.world
    cells = dashboard.cells_at(world.now)
    snapshot = snapshot_of(dashboard, Layout(dashboard, 1400, 900), world.now, *cells)
    save(snapshot.with_command(_command(dashboard)), path)


def save(snapshot: Snapshot, path: Path) -> None:
    """Save a snapshot as a PNG. The replay command also goes in the file's comment, to copy."""
    metadata = PngInfo()
    metadata.add_text("Comment", snapshot.command)
    with writing.whole_file(path, binary=True) as file:
        draw(snapshot, 2).save(file, "PNG", dpi=(192, 192), pnginfo=metadata)


def _command(dashboard: Dashboard) -> str:
    world = dashboard.world
    if world.recipe is None:
        return ""
    step = None if world.finished() else world.now
    return replay_command(dashboard.recipe_as_shown(), world.random_seed, step)


def last_step(dashboard: Dashboard, width: int, height: int, scale: int) -> Image.Image:
    """The world as it is now, laid out within this size."""
    step, layout = dashboard.world.now, Layout(dashboard, width, height)
    return draw(snapshot_of(dashboard, layout, step, *dashboard.cells_at(step)), scale)


def save_animation(dashboard: Dashboard, path: Path) -> None:
    """Save a GIF of a run whose every step has been recorded."""
    animation, last = Animation(dashboard), dashboard.world.now
    for step in range(0, last, last // MOST_FRAMES + 1):
        animation.keep(step, *dashboard.pictures.cells_at(step)[:2])
    animation.save(path)


class Animation(mvc.Listener):
    """Keeps at most MOST_FRAMES pictures, by dropping every other one as the run grows."""

    def __init__(self, dashboard: Dashboard) -> None:
        self.dashboard = dashboard
        self.stride = 1
        self.frames: dict[int, tuple[bytes, list[str]]] = {}  # compressed codes, and their colors
        self._keep_latest()

    def notify(self, subject: World, event: str) -> None:
        if event == "timestep" and subject.now % self.stride == 0:
            self._keep_latest()
            if len(self.frames) >= MOST_FRAMES:
                self.stride *= 2
                self.frames = {s: kept for s, kept in self.frames.items() if s % self.stride == 0}

    def keep(self, step: int, codes: bytes, palette: list[str]) -> None:
        """Make these cells the frame of that step."""
        self.frames[step] = zlib.compress(codes, 1), palette

    def _keep_latest(self) -> None:
        step = self.dashboard.world.now
        self.keep(step, *self.dashboard.pictures.cells_at(step)[:2])

    def save(self, path: Path) -> None:
        self._keep_latest()
        images = self._images()
        each = min(max(8000 // len(self.frames), 80), 500)
        durations = [each] * (len(self.frames) - 1) + [2500]
        with writing.whole_file(path, binary=True) as file:
            next(images).save(
                file, "GIF", save_all=True, append_images=images, duration=durations, loop=0
            )

    def _images(self) -> Iterator[Image.Image]:
        height = 620 if self.dashboard.has_a_histogram() else 500  # that legend is taller
        layout = Layout(self.dashboard, 1000, height)
        shared = _gif_palette(self.dashboard, self._painted_colors())  # so that nothing flickers
        command = _command(self.dashboard)
        for step, (codes, palette) in sorted(self.frames.items()):
            coloring = self.dashboard.coloring_at(step)  # its scale is known only at the end
            painted = ShownCells(zlib.decompress(codes), palette)
            cells = coloring.cells_at(step) if coloring else painted
            snapshot = snapshot_of(self.dashboard, layout, step, *cells)
            image = draw(snapshot.with_command(command), 1)
            yield image.quantize(palette=shared, dither=Image.Dither.NONE)

    def _painted_colors(self) -> Counter[str]:
        """The colors that listeners have used, each with the number of frames that have it."""
        coloring = self.dashboard.coloring
        uses = Counter(dict.fromkeys(coloring.scale().palette if coloring else [], MOST_FRAMES))
        for step, (_, palette) in self.frames.items():
            marks = self.dashboard.pictures.marks_at(step)
            uses.update(sorted({*palette, *(mark.color for mark in marks)}))
        return uses


def draw(snapshot: Snapshot, scale: int) -> Image.Image:
    """A snapshot as an image, with `scale` pixels to each of its units."""
    image = Image.new("RGB", (snapshot.width * scale, snapshot.height * scale), colors.PAPER)
    for box, cells, codes, palette, dots in snapshot.tables:
        detail = scale if cells.cell_size < 4 else 1  # large cells are only scaled up
        fine = Raster(
            cells.nrows, cells.ncols, round(box.width * detail), round(box.height * detail)
        )
        picture = Image.open(io.BytesIO(fine.ppm(codes, palette, dots)))
        size = round(box.width * scale), round(box.height * scale)
        corner = round(box.left * scale), round(box.top * scale)
        image.paste(picture.resize(size, Image.Resampling.NEAREST), corner)
    _draw(ImageDraw.Draw(image), snapshot.shapes, scale)
    return image


def snapshot_of(
    board: Dashboard,
    layout: Layout,
    step: int,
    codes: bytes,
    palette: list[str],
    dots: Sequence[int] = (),
) -> Snapshot:
    """All that the picture of one step shows, with these cells."""
    cells = layout.raster
    labels, label_size, key = board.cell_labels(cells, step)
    shapes = [*board.static_shapes(layout, key), *board.heading(step)]
    shapes += board.legend_shapes(layout, step) + board.chart_shapes(layout, step)
    shapes += board.panel_shapes(layout, step)
    for (row, col), text in labels.items():
        x, y = cells.center(row, col)
        ink = colors.ink_on(palette[codes[row * cells.ncols + col]])
        x, y = layout.picture.left + x, layout.picture.top + y
        shapes.append(Text(x, y, text, label_size, ink, "center"))
    shapes += board.mark_shapes(layout, step)
    table = Cells(layout.picture, cells, codes, palette, dots)
    return Snapshot(layout.width, layout.height, [table], shapes)


def _draw(pen: ImageDraw.ImageDraw, shapes: Iterable[Shape], scale: int) -> None:
    for shape in shapes:
        if isinstance(shape, Text):
            font = _font(shape.size * scale, shape.bold)
            at = shape.x * scale, shape.y * scale
            pen.text(at, shape.text, shape.color, font, ANCHORS[shape.anchor], align="center")
        elif shape.points:
            points = [round(value * scale) for value in shape.points]
            if isinstance(shape, Area):
                pen.polygon(points, shape.fill or None, shape.outline or None)
            else:
                for piece in _pieces(shape, points, scale):
                    pen.line(piece, shape.color, shape.width * scale, joint="curve")


def _pieces(line: Line, points: list[int], scale: int) -> Iterator[list[int]]:
    """Cut a dashed line into its dashes, which Pillow cannot do. Dashed lines are horizontal."""
    if not line.dashed:
        yield points
        return
    left, y, right, _ = points
    for x in range(left, right, 7 * scale):
        yield [x, y, min(x + 4 * scale, right), y]


@cache
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which comes with Matplotlib, so pictures are the same on every machine."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    file = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name
    return ImageFont.truetype(str(file), size)  # Pillow 10.1 takes no Path


def _gif_palette(board: Dashboard, painted: Counter[str]) -> Image.Image:
    """The colors in use, and grays for the edges of letters."""
    lines = [colors.for_lines(color) for chart in board.charts for color in chart.colors.values()]
    lines += [colors.faint(color, 0.5) for color in lines]
    lines += [mark.color for mark in board.world.mark_names().values()]
    inks = [colors.PAPER, colors.INK, colors.FAINT_INK, colors.RULE, colors.SHADE, colors.BLUE]
    usual = dict.fromkeys([*inks, *board.palette, *lines])
    parts = [colors.rgb(color) for color in usual]
    parts += [(level, level + 3, level + 7) for level in range(50, 220, 24)]
    others = Counter({color: uses for color, uses in painted.items() if color not in usual})
    named = [str(line.symbol) for line in board.pictures.named_at(0)]
    shown = color_codes.nearest_colors(others, max(256 - len(parts), 0), named)
    parts += map(colors.rgb, dict.fromkeys(shown.values()))
    image = Image.new("P", (1, 1))
    image.putpalette([value for part in parts[:256] for value in part])
    return image
