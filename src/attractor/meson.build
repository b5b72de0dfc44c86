library_sources += files(
  'affine.c',
  'cells.c',
  'chaos.c',
  'deterministic.c',
  'escape.c',
  'number.c',
  'outline.c',
  'parse.c',
  'render.c',
  'rows.c',
  'scene.c',
  'shade.c',
  'shift.c',
  'system.c',
  'text.c',
  'walk.c',
)

subdir('shape')
subdir('signal')
