library_sources += files(
  'align.c',
  'distance.c',
  'field.c',
  'fit.c',
  'foreground.c',
  'guess.c',
  'search.c',
  'shape.c',
)
