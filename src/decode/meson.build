library_sources += files(
  'block_decoder.c',
  'block_report.c',
  'filter.c',
  'finish.c',
  'iterates.c',
  'residual.c',
  'seams.c',
  'zoom.c',
)
