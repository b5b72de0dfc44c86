part_sources += files(
  'names.c',
  'progress.c',
  'resources.c',
  'set.c',
  'walk.c',
  'workers.c',
)
