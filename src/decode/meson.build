library_sources += files(
  'block_decoder.c',
  'block_report.c',
  'finish.c',
  'iterates.c',
  'residual.c',
  'zoom.c',
)
