library_sources += files(
  'alpha.c',
  'code.c',
  'coder.c',
  'container.c',
  'logistic.c',
  'mosaic.c',
  'payload.c',
  'priors.c',
  'syntax.c',
)
