part_sources += files(
  'letter_case.c',
  'names.c',
  'progress.c',
  'reports.c',
  'resources.c',
  'set.c',
  'walk.c',
  'workers.c',
)
